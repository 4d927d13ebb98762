// What became of each file of one drop.
import { plural } from "@/components/format";
import { type Action, notify } from "@/state/notices";
import type { Fate } from "../unpack";

export class Report {
  readonly #used: Fate[] = [];
  readonly #leftOut: Fate[];
  /** What the drop as a whole has done. */
  headline = "";
  action: Action | undefined;

  constructor(leftOut: Fate[]) {
    this.#leftOut = [...leftOut];
  }

  used(name: string, text: string) {
    this.#used.push({ name, text });
  }

  leaveOut(name: string, reason: string) {
    this.#leftOut.push({ name, text: `was left out: ${reason}` });
  }

  /** One file that was used speaks for itself. */
  show() {
    const [used, leftOut, { action }] = [this.#used, this.#leftOut, this];
    const [first, ...others] = [...used, ...leftOut];
    if (!first || (others.length === 0 && used.length === 1)) return;
    if (others.length === 0) {
      notify({
        tone: "error",
        message: `${first.name} ${first.text}. Nothing has changed.`,
        action,
      });
      return;
    }
    const tally =
      used.length === 0
        ? `None of these ${leftOut.length} files could be used. Nothing has changed.`
        : `${plural(used.length, "file")} used${leftOut.length > 0 ? `, ${leftOut.length} left out` : ""}.`;
    notify({
      tone: used.length > 0 ? "info" : "error",
      message: [this.headline, tally].filter(Boolean).join(" "),
      details: [...used, ...leftOut],
      stays: leftOut.length > 0,
      action,
    });
  }
}
