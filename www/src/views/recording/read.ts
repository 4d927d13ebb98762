import type { Progress, RecordedTable, RecordingOptions } from "@wasm";
import { type Call, Connection } from "@/engine/connection";
import { switchToWholeEngine } from "@/engine/module";
import { source } from "@/state/source";

// A worker of its own, which goes afterwards, since a wasm memory never shrinks.
const reader = new Connection();

export function startReading(
  file: File,
  options: RecordingOptions = {},
  onProgress?: (progress: Progress) => void,
): Call<RecordedTable> {
  switchToWholeEngine();
  const call = reader.call<RecordedTable>(
    { kind: "record", file, options },
    source.peek(),
    onProgress,
  );
  return { ...call, result: call.result.finally(() => reader.isIdle && reader.restart()) };
}

/** A VCD file of any size as a table without scan for the open design. Rejects with `Refused`. */
export const readRecording = (file: File) => startReading(file).result;
