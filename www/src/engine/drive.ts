// Runs a job in slices of time. Between slices the thread reads its messages, which is how Stop and
// pause arrive.
import type { Job, Progress } from "@wasm";

const SLICE_MS = 25;
/** Drawing progress more often would only take time from the job. */
const REPORT_MS = 100;
/** A team may have a member on every core, and then all wait while the page draws. */
const TEAM_REPORT_MS = 300;

export interface Driver {
  /**
   * Called between slices, now and then with the progress and all new samples. The job waits for
   * it.
   */
  rest(progress: Progress | undefined): Promise<void>;
  exchange?(message: Uint32Array): Promise<Uint32Array[]>;
}

export async function drive(job: Job, driver: Driver): Promise<unknown> {
  let [nextReport, interval] = [0, REPORT_MS];
  for (let sliceEnd = performance.now() + SLICE_MS; ;) {
    const slice = job.run(sliceEnd);
    if (slice !== "paused" && "done" in slice) {
      const last = job.take_progress();
      if (last?.samples.length) await driver.rest(last);
      return slice.done;
    }
    if (slice !== "paused" && driver.exchange) {
      interval = TEAM_REPORT_MS;
      job.deliver(await driver.exchange(slice.exchange));
    }
    if (performance.now() > sliceEnd) {
      const progress = performance.now() > nextReport ? job.take_progress() : undefined;
      if (progress) nextReport = performance.now() + interval;
      await driver.rest(progress);
      sliceEnd = performance.now() + SLICE_MS;
    }
  }
}
