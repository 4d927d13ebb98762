// Who does what: one worker answers checks and queries, and each task has workers of its own.
import type { Progress, Source } from "@wasm";
import { type Call, Connection } from "./connection";
import type { Name, RequestOf, ResultOf } from "./protocol";
import { formTeam } from "./team";

const PATIENCE_MS = 100;
const SPARE_MS = 20_000;

export const inspector = new Connection();

const pool: Connection[] = [];

function idleWorker(): Connection {
  const worker = pool.find((candidate) => candidate.isIdle) ?? new Connection();
  if (!pool.includes(worker)) pool.push(worker);
  return worker;
}

/** A wasm memory never shrinks, so only one idle worker is kept. */
function dismissSpares() {
  for (const spare of pool.filter((worker) => worker.isIdle).slice(1)) spare.restart();
}

/** Runs an operation on `size` workers together. The result is the same for any size. */
export function launch<N extends Name>(
  source: Source,
  operation: N,
  request: RequestOf<N>,
  { size = 1, onProgress }: { size?: number; onProgress?: (progress: Progress) => void } = {},
): Call<ResultOf<N>> {
  const members = formTeam(size).map((team, rank) =>
    idleWorker().call<ResultOf<N>>(
      { kind: "run", operation, request, team },
      source,
      rank ? undefined : onProgress,
    ),
  );
  const drop = (patience: number) => {
    for (const member of members) member.drop(patience);
  };
  // All members hold the same result, and if one of them fails the others would wait for ever.
  const result = Promise.race(members.map((member) => member.result)).finally(() => {
    drop(PATIENCE_MS);
    setTimeout(dismissSpares, SPARE_MS);
  });
  const send: Call<unknown>["send"] = (command) => {
    for (const member of members) member.send(command);
  };
  return { result, drop, send };
}
