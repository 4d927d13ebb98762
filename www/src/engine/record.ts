// A waveform through the engine's reader, a piece at a time.
import {
  type Design,
  type Progress,
  type RecordedTable,
  type RecordingOptions,
  RecordingReader,
} from "@wasm";
import { Refused, failure } from "./refused";

const REST_MS = 50;

/** `rest` lets other work in, and throws if the call has been dropped. */
export async function record(
  design: Design,
  { file, options }: { file: File; options: RecordingOptions },
  rest: (progress: Progress) => Promise<void>,
): Promise<RecordedTable> {
  const reader = new RecordingReader(design, file.name, options);
  const unreadable = (): never => {
    const help = "it may have been written again since it was opened; open it once more";
    throw new Refused([failure("unreadable", `\`${file.name}\` cannot be read`, help)]);
  };
  const magic = new Uint8Array(await file.slice(0, 2).arrayBuffer().catch(unreadable));
  let done = 0;
  const counted = file.stream().pipeThrough(
    new TransformStream<Uint8Array<ArrayBuffer>, Uint8Array<ArrayBuffer>>({
      transform(piece, next) {
        done += piece.length;
        next.enqueue(piece);
      },
    }),
  );
  const isPacked = magic[0] === 0x1f && magic[1] === 0x8b;
  const pieces = (
    isPacked ? counted.pipeThrough(new DecompressionStream("gzip")) : counted
  ).getReader();
  for (let rested = performance.now(); ;) {
    const { value } = await pieces.read().catch(unreadable);
    if (!value) return reader.finish();
    reader.feed(value);
    if (performance.now() - rested < REST_MS) continue;
    await rest({ stage: "Reading the waveform", done, total: file.size, samples: [] });
    rested = performance.now();
  }
}
