// Every view of a design of several files, on a phone, in a course column and on a laptop.
import { expect, test } from "vitest";
import { coursePage, framed, turnstile } from "./support/course";
import { Lab, linkTo, useSite } from "./support/lab";

const site = useSite();

/** What breaks the rules of the page, in the open view and around it. */
function flaws(): string[] {
  const found: string[] = [];
  const all = (selector: string) =>
    [...document.querySelectorAll<HTMLElement>(selector)].filter((one) => one.checkVisibility());
  const accent = getComputedStyle(document.documentElement).getPropertyValue("--accent");
  const probe = document.body.appendChild(document.createElement("i"));
  probe.style.color = accent;
  const colour = getComputedStyle(probe).color;
  probe.remove();
  const main = all("button.primary").filter(
    (one) => getComputedStyle(one).backgroundColor === colour,
  );
  if (main.length > 1) found.push(`main actions: ${main.map((one) => one.innerText).join(", ")}`);
  for (const part of [document.documentElement, ...all(".view")])
    if (part.scrollWidth > part.clientWidth)
      found.push(`${part.className || "the page"} scrolls sideways`);
  for (const view of all(".flowing .view"))
    if (view.scrollHeight > view.clientHeight)
      found.push("the view scrolls within a page that does");
  for (const element of all("body *:not(.cm-editor *, pre, pre *, textarea, code)")) {
    const own = [...element.childNodes].map((node) => (node instanceof Text ? node.data : ""));
    const text = [...own, element.getAttribute("title"), element.getAttribute("placeholder")].join(
      " ",
    );
    if (/`|(^|[\s(])--[a-z]/.test(text)) found.push(`raw text: ${text}`);
  }
  return found;
}

test.for([390, 800, 1366])("at %i px", { timeout: 400_000 }, async (width) => {
  const link = linkTo({ files: turnstile, state: {} });
  const viewport = { width, height: width === 390 ? 844 : 768 };
  const host =
    width === 800 &&
    (await coursePage(
      await site.newProfile({ viewport }),
      `<script src="${site.url()}embed.js"></script><fault-lab link="${link}"></fault-lab>`,
    ));
  const lab = host ? await framed(host) : await site.open(link, { viewport });
  const seen = new Set<string>();
  for (const model of ["stuck-at", "mutation", "transition"]) {
    await lab.show("Patterns");
    await lab.page.getByRole("combobox", { name: "Faults" }).first().selectOption(model);
    await lab.settled();
    await lab.generate();
    await lab.pickDetectedFault();
    for (const title of (await lab.viewTitles()).filter((one) => !seen.has(one))) {
      seen.add(title);
      await lab.show(title);
      await lab.settled();
      // A frame is painted some time after it changes height.
      if (host && process.env.SCREENSHOTS) await host.waitForTimeout(300);
      await (host ? new Lab(host) : lab).screenshot(
        `view-${width}-${title.toLowerCase().replace(/\W+/g, "-")}`,
      );
      expect.soft(await lab.page.evaluate(flaws), title).toEqual([]);
    }
  }
  expect(seen.size).toBeGreaterThan(20);
});
