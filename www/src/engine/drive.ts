// Steps a job in slices of time. Between slices the thread reads its messages, which is how Stop and pause arrive.
import type { Job, Progress, Sample } from "@wasm";

const SLICE_MS = 25;
/** Drawing progress more often would only take time from the job. */
const REPORT_MS = 100;
/** A team may have a member on every core, and then all wait while the page draws. */
const TEAM_REPORT_MS = 300;

export interface Driver {
  /** Called between slices, now and then with the progress and all new samples. The job waits for it. */
  rest(progress: Progress | undefined): Promise<void>;
  exchange?(message: Uint32Array): Promise<Uint32Array[]>;
}

export async function drive(job: Job, driver: Driver): Promise<unknown> {
  let latest: Progress | undefined;
  let samples: Sample[] = [];
  let [nextReport, interval] = [0, REPORT_MS];
  const rest = async (isLast = false) => {
    const progress = latest && (isLast || performance.now() > nextReport) ? { ...latest, samples } : undefined;
    if (progress) [latest, samples, nextReport] = [undefined, [], performance.now() + interval];
    await driver.rest(progress);
  };
  for (let sliceEnd = performance.now() + SLICE_MS; ;) {
    const step = job.step();
    if ("done" in step) {
      if (samples.length > 0) await rest(true);
      return step.done;
    }
    if ("progress" in step) {
      latest = step.progress;
      for (const sample of latest.samples) samples.push(sample);
    } else if (driver.exchange) {
      interval = TEAM_REPORT_MS;
      job.deliver(await driver.exchange(step.exchange));
    }
    if (performance.now() > sliceEnd) {
      await rest();
      sliceEnd = performance.now() + SLICE_MS;
    }
  }
}
