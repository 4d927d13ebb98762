// The built site in Chromium, as a user handles it.
import { AxeBuilder } from "@axe-core/playwright";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { encodeLink } from "@/share/link";
import type { Snapshot } from "@/share/snapshot";
import { launchChromium } from "../../../scripts/lib/programs.js";
import { type Server, serve } from "./server";
import { project } from "./tools";

export class Lab {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  /** Clicks the button or tab with exactly this name. */
  async press(name: string) {
    await this.page
      .getByRole("button", { name, exact: true })
      .or(this.page.getByRole("tab", { name, exact: true }))
      .first()
      .click();
  }

  /** The titles of the views that can be opened now. */
  async viewTitles(): Promise<string[]> {
    const menu = this.page.getByRole("combobox", { name: "View", exact: true });
    if (await menu.count()) return menu.locator("option").allTextContents();
    const subjects = await this.page
      .getByRole("tablist", { name: "Subjects" })
      .getByRole("tab")
      .all();
    const hints = await Promise.all(subjects.map((subject) => subject.getAttribute("title")));
    return hints.flatMap((hint) => hint?.split(" · ") ?? []);
  }

  /** Opens the view with this title, whichever subject it belongs to. */
  async show(title: string) {
    const menu = this.page.getByRole("combobox", { name: "View", exact: true });
    if (await menu.count()) {
      await menu.selectOption({ label: title });
      return;
    }
    const tabs = (name: string) =>
      this.page.getByRole("tablist", { name, exact: true }).getByRole("tab");
    for (const subject of await tabs("Subjects").all())
      if ((await subject.getAttribute("title"))?.split(" · ").includes(title))
        await subject.click();
    await tabs("Views").getByText(title, { exact: true }).first().click();
  }

  status = () => this.page.getByRole("status").innerText();

  /** The text of the open view. */
  view = () => this.page.getByRole("tabpanel").first().innerText();

  problems = async () => (await this.page.locator(".problem-tray").allInnerTexts()).join("\n");

  notices = () => this.page.locator(".notices").innerText();

  faults = () => this.page.locator(".fault-rows .name").allInnerTexts();

  /** The lines that the editor has in sight. */
  source = async () => (await this.page.locator(".source .cm-line").allTextContents()).join("\n");

  /** Waits until the design is read and nothing is being worked out. */
  async settled() {
    await expect.poll(this.status, { timeout: 100_000 }).not.toMatch(/…/);
    // One answer may lead to the next question a frame later.
    const isBusy = async () => {
      for (let frame = 0; frame < 3; frame++) {
        if (document.querySelector('[aria-busy="true"]')) return true;
        await new Promise(requestAnimationFrame);
      }
      return false;
    };
    await expect.poll(() => this.page.evaluate(isBusy)).toBe(false);
  }

  async generate(): Promise<string> {
    await this.press("Generate tests");
    await expect.poll(this.status, { timeout: 100_000 }).toMatch(/% coverage/);
    return this.status();
  }

  async pickFault(name: string) {
    await this.page.getByLabel("Search faults").fill(name);
    await this.page.getByLabel("Search faults").press("Enter");
    await this.page.getByLabel("Search faults").clear();
    await this.settled();
  }

  /** Picks the sixth detected fault, whether or not its group is folded. */
  async pickDetectedFault() {
    const list = this.page.getByRole("listbox", { name: "Faults" });
    await this.page.getByLabel("Show only").selectOption("detected");
    for (const key of ["Home", ...Array<string>(5).fill("ArrowDown")]) await list.press(key);
    await this.page.getByLabel("Show only").selectOption("all");
    await this.settled();
  }

  async replaceSource(text: string) {
    await this.page.getByRole("textbox", { name: "Source" }).focus();
    await this.page.keyboard.press("Control+a");
    await this.page.keyboard.insertText(text);
  }

  /** Drops files on the page, each a path or a name with its content. */
  async drop(...files: (string | { name: string; content: string | Uint8Array })[]) {
    const read = files.map((file) =>
      typeof file === "string" ? { name: basename(file), content: readFileSync(file) } : file,
    );
    await this.page.evaluate(
      (dropped) => {
        const dataTransfer = new DataTransfer();
        for (const { name, base64 } of dropped) {
          dataTransfer.items.add(
            new File([Uint8Array.from(atob(base64), (char) => char.charCodeAt(0))], name),
          );
        }
        document
          .querySelector("main")
          ?.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
      },
      read.map(({ name, content }) => ({ name, base64: Buffer.from(content).toString("base64") })),
    );
  }

  /** Drops a design and waits until it has been read. */
  async dropDesign(file: string | { name: string; content: string | Uint8Array }) {
    await this.drop(file);
    await this.page
      .getByRole("tab", { name: typeof file === "string" ? basename(file) : file.name })
      .waitFor();
    await this.settled();
  }

  /** The text of the file that a button downloads. */
  async download(button: string): Promise<string> {
    const [file] = await Promise.all([
      this.page.waitForEvent("download"),
      this.page.getByRole("button", { name: button, exact: true }).click(),
    ]);
    return readFileSync(await file.path(), "utf8");
  }

  /** What axe finds serious or worse, and whether the page is wider than its window. */
  async violations(): Promise<string[]> {
    const { violations } = await new AxeBuilder({ page: this.page })
      .setLegacyMode()
      .options({ resultTypes: ["violations"] })
      .analyze();
    const serious = violations.filter(
      ({ impact }) => impact === "serious" || impact === "critical",
    );
    const found = serious.flatMap(({ id, nodes }) =>
      nodes.slice(0, 3).map((node) => `${id}: ${node.html} ${node.failureSummary ?? ""}`),
    );
    const overflows = await this.page.evaluate(
      () => document.documentElement.scrollWidth > innerWidth,
    );
    return overflows ? [...found, "the page scrolls sideways"] : found;
  }

  /** Writes target/screenshots/<name>.png if SCREENSHOTS is set. */
  async screenshot(name: string) {
    if (process.env.SCREENSHOTS)
      await this.page.screenshot({
        path: project(`target/screenshots/${name}.png`),
        fullPage: true,
      });
  }
}

export const linkTo = (snapshot: Snapshot) => `#${encodeLink(snapshot) ?? ""}`;

/**
 * Serves dist/ for a file's tests. Each test fails on an uncaught error, or on a request that
 * leaves this machine.
 */
export function useSite() {
  let browser: Browser;
  let server: Server;
  let complaints: string[] = [];
  beforeAll(async () => {
    [browser, server] = await Promise.all([launchChromium(), serve(project("dist"))]);
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    const found = complaints;
    complaints = [];
    expect(found).toEqual([]);
  });
  afterAll(async () => {
    server.close();
    await browser.close();
  });

  /** A browser profile of its own, with nothing stored. */
  async function newProfile(options: BrowserContextOptions = {}) {
    const context = await browser.newContext({
      viewport: { width: 1440, height: 900 },
      ...options,
    });
    context.on("weberror", (error) =>
      complaints.push(error.error().stack ?? String(error.error())),
    );
    context.on("request", (request) => {
      if (!/^(blob:|data:|file:|http:\/\/(127\.0\.0\.1|localhost):)/.test(request.url()))
        complaints.push(request.url());
    });
    return context;
  }

  /** Opens the site at `address`, such as `#example=voter` or `linkTo(…)`, in a new profile. */
  async function open(address = "", options: BrowserContextOptions = {}): Promise<Lab> {
    const lab = new Lab(await (await newProfile(options)).newPage());
    await lab.page.goto(new URL(address, server.url).href);
    await lab.settled();
    return lab;
  }
  return { open, newProfile, url: () => server.url };
}
