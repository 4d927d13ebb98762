// The browser's history: one entry, a visit, for each experiment that has been opened in this tab.
//
// An entry holds only a number. What the visit came to is noted in the tab's storage, since that
// must still be written after Back has left the entry.
import { guarded, randomKey } from "@/share/drafts";
import { type State, parseJson, readState } from "@/share/snapshot";
import { flag, isRecord, optional, record, text } from "@/state/fields";
import { isEmbedded } from "./mode";

const PREFIX = "faultlab.visit.";

export interface Visit {
  /** The key of the draft that it has become. */
  draft: string | null;
  /** The example whose steps are shown. */
  example: string | null;
  isBlank: boolean;
  looking: State;
}

const visit = record<Visit>({
  draft: optional(text()),
  example: optional(text()),
  isBlank: flag(),
  looking: { fallback: {}, read: readState },
});

/** The visit that the page shows. Just after Back or Forward, the browser is at another. */
let shown = "";

export const shownVisit = () => shown;

/** The visit that the browser is at, unless it has only just come to this address. */
export function currentVisit(): string | undefined {
  const state: unknown = history.state;
  return isRecord(state) && typeof state.visit === "string" ? state.visit : undefined;
}

export const recall = (id: string | undefined) =>
  visit.read(parseJson(guarded(() => sessionStorage.getItem(PREFIX + (id ?? ""))) ?? ""));

export function note(state: Visit) {
  if (!isEmbedded) guarded(() => sessionStorage.setItem(PREFIX + shown, JSON.stringify(state)));
}

const addressOf = (fragment: string) =>
  location.href.replace(/#.*/, "") + (fragment && `#${fragment}`);

/** Makes the entry that the browser is at stand for this visit, or for a new one. */
export function settle(id = randomKey()) {
  shown = id;
  if (!isEmbedded) guarded(() => history.replaceState({ visit: id }, ""));
}

export function push(fragment: string) {
  shown = randomKey();
  guarded(() => history.pushState({ visit: shown }, "", addressOf(fragment)));
}

export function showAddress(fragment: string) {
  if (!isEmbedded && currentVisit() === shown && location.hash.slice(1) !== fragment)
    guarded(() => history.replaceState({ visit: shown }, "", addressOf(fragment)));
}
