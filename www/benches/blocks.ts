// How long a dropped design takes to be drawn as blocks: `VHDL=b14.vhd npm run measure -- blocks`.
import { basename } from "node:path";
import { test } from "vitest";
import { useSite } from "../tests/support/lab";

const site = useSite();
const ROUNDS = Number(process.env.ROUNDS ?? 5);

test.each(process.env.VHDL?.split(",") ?? [])("%s, from the drop to its blocks", async (file) => {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    const lab = await site.open("", { viewport: { width: 1366, height: 768 } });
    const watch = await lab.page.evaluateHandle(() => ({
      time: new Promise<number>((resolve) => {
        const trail = () => document.querySelector(".trail b")?.textContent;
        const before = trail();
        let start = 0;
        addEventListener("drop", ({ timeStamp }) => (start = timeStamp), { capture: true });
        new MutationObserver(() => {
          if (trail() !== before && document.querySelector(".blocks .block"))
            resolve(performance.now() - start);
        }).observe(document.body, { childList: true, subtree: true, characterData: true });
      }),
    }));
    await lab.drop(file);
    times.push(Math.round(await watch.evaluate(({ time }) => time)));
    await lab.page.close();
  }
  console.log(`${basename(file)}: ${times.sort((a, b) => a - b).join(", ")} ms`);
});
