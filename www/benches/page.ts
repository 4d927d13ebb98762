// The page's timings in Chromium: `npm run measure`. It prints figures, and judges none.
//
// VHDL=a.vhd,b.vhd names designs to type in. NATIVE names a faultlab binary to set beside the wasm
// engine.
import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { type Lab, useSite } from "../tests/support/lab";
import { benchmark } from "../tests/support/tools";

const site = useSite();
const ROUNDS = Number(process.env.ROUNDS ?? 5);

interface TraceEvent {
  tid: number;
  /** Wall and CPU time, in microseconds. */
  dur?: number;
  tdur?: number;
  args?: { name?: string };
}

const spread = (times: number[]) => {
  const sorted = times.map(Math.round).sort((a, b) => a - b);
  return `median ${sorted[sorted.length >> 1] ?? NaN} ms, from ${sorted[0] ?? NaN} to ${sorted.at(-1) ?? NaN}`;
};

/**
 * The time from the next `event` until `selector` changes to have a text that matches, by the
 * page's own clock.
 */
async function timed(
  lab: Lab,
  event: string,
  selector: string,
  wanted: RegExp,
  act: () => Promise<unknown>,
) {
  const watch = await lab.page.evaluateHandle(
    ([type, target, pattern]) => ({
      time: new Promise<number>((resolve) => {
        let start = Infinity;
        addEventListener(type, ({ timeStamp }) => (start = timeStamp), {
          capture: true,
          once: true,
        });
        let hasLeft = false;
        const observer = new MutationObserver(() => {
          const matches = pattern.test(document.querySelector(target)?.textContent ?? "");
          hasLeft ||= !matches;
          if (!matches || !hasLeft || start === Infinity) return;
          observer.disconnect();
          resolve(performance.now() - start);
        });
        observer.observe(document.body, {
          subtree: true,
          childList: true,
          characterData: true,
          attributes: true,
        });
      }),
    }),
    [event, selector, wanted] as const,
  );
  await act();
  return watch.evaluate(({ time }) => time);
}

const generation = (lab: Lab) =>
  timed(lab, "click", "[role=status]", /coverage/, () => lab.press("Generate tests"));

test.for(process.env.VHDL?.split(",") ?? [])("typing in %s", async (path) => {
  const lab = await site.open();
  const checked = ['.reading[aria-busy="false"]', /gates/] as const;
  const first = await timed(lab, "drop", ...checked, () => lab.drop(path));
  await lab.settled();
  await lab.page.getByRole("textbox", { name: "Source" }).focus();
  const times = [];
  for (let round = 0; round < 2 * ROUNDS; round++) {
    times.push(await timed(lab, "keydown", ...checked, () => lab.page.keyboard.press("Space")));
    await lab.settled();
  }
  console.log(
    `${basename(path)}: read ${Math.round(first)} ms after the drop; checked after a key: ${spread(times)}`,
  );
});

test("the main thread and Stop, on s38417", async (context) => {
  const lab = await site.open();
  await lab.dropDesign(benchmark(context, "iscas89/s38417.bench"));
  const browser = lab.page.context().browser();
  await browser?.startTracing(lab.page, { categories: ["toplevel", "__metadata"] });
  const whole = await generation(lab);
  await lab.settled();
  await lab.page.waitForTimeout(1000);
  const { traceEvents } = JSON.parse(String(await browser?.stopTracing())) as {
    traceEvents: TraceEvent[];
  };
  const mainThreads = traceEvents
    .filter(({ args }) => args?.name === "CrRendererMain")
    .map(({ tid }) => tid);
  const tasks = traceEvents.filter(({ tid }) => mainThreads.includes(tid));
  const longest = (clock: "dur" | "tdur") =>
    Math.round(tasks.reduce((most, task) => Math.max(most, task[clock] ?? 0), 0) / 1000);
  console.log(
    `s38417: longest main-thread task: ${longest("dur")} ms, or ${longest("tdur")} ms of CPU time`,
  );
  const times = [];
  for (let round = 1; round <= ROUNDS; round++) {
    await lab.press("Generate tests");
    await lab.page.waitForTimeout((0.6 * whole * round) / ROUNDS);
    const stop = lab.page.getByRole("button", { name: "Stop" });
    if (await stop.isVisible())
      times.push(
        await timed(lab, "click", "[role=status]", /coverage/, () => stop.dispatchEvent("click")),
      );
  }
  console.log(`s38417: from Stop to the partial result: ${spread(times)}`);
});

test.for(["iscas85/c7552", "iscas89/s38417", "itc99/b17_C"])(
  "workers on %s",
  { timeout: 3_600_000 },
  async (name, context) => {
    const path = benchmark(context, `${name}.bench`);
    const lab = await site.open();
    await lab.dropDesign(path);
    await lab.press("Options");
    const times = { native: [] as number[], "1": [] as number[], "2": [] as number[] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const workers of ["1", "2"] as const) {
        await lab.page.getByLabel("Workers").selectOption(workers);
        times[workers].push(await generation(lab));
        await lab.settled();
      }
      if (!process.env.NATIVE) continue;
      const start = performance.now();
      expect(
        spawnSync(process.env.NATIVE, ["atpg", path, "--threads", "1"], { stdio: "ignore" }).status,
      ).toBe(0);
      times.native.push(performance.now() - start);
    }
    console.log(
      `${name}\n  one worker: ${spread(times[1])}\n  two workers: ${spread(times[2])}\n  native: ${spread(times.native)}`,
    );
  },
);
