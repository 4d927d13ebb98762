// What the tests of drafts, drops and Undo look at.
import { expect } from "vitest";
import type { Lab } from "./lab";

export const field = (lab: Lab, name: string) =>
  lab.page.getByRole("textbox", { name, exact: true });

export const fileTabs = (lab: Lab) =>
  lab.page.getByRole("tablist", { name: "Files" }).getByRole("tab").allInnerTexts();

/** Waits until a draft holds this text. */
export const drafted = (lab: Lab, text: string) =>
  expect
    .poll(() => lab.page.evaluate(() => JSON.stringify(Object.values(localStorage))))
    .toContain(text);

export async function reload(lab: Lab) {
  await lab.page.reload();
  await lab.settled();
}

export async function shareLink(lab: Lab): Promise<string> {
  await lab.press("Share");
  const link = await field(lab, "link").inputValue();
  await lab.press("Close");
  return link;
}

export async function openExample(lab: Lab, title: string) {
  await lab.press("Examples");
  await lab.page.getByRole("dialog").getByRole("button", { name: title }).click();
}
