// <fault-lab>: the playground in a frame of its own, with the element's text as the design.
import { FRAME_HEIGHT, HEIGHT_MESSAGE, embeddingQuery, readEmbedding } from "@/share/embedding";
import { encodeLink } from "@/share/link";
import type { Snapshot } from "@/share/snapshot";

const BORDER = 1;
const STYLE = `:host { display: block }
  iframe { display: block; box-sizing: border-box; width: 100%; height: 100%; border: ${BORDER}px solid #8886; border-radius: 6px }`;

interface Message {
  type?: unknown;
  height?: unknown;
}

/** Takes off the indentation that the text has from the page around it. */
function dedented(text: string): string {
  const lines = text
    .replace(/^\s*\n/, "")
    .trimEnd()
    .split("\n");
  const indents = lines.filter((line) => line.trim()).map((line) => line.search(/\S/));
  const indent = indents.reduce((least, width) => Math.min(least, width), Infinity);
  return `${lines.map((line) => line.slice(indent)).join("\n")}\n`;
}

/** Each `<script>` in the element is a file. Without any, its plain text is the one file. */
function snapshotOf(element: HTMLElement): Snapshot {
  const scripts = [...element.querySelectorAll("script")];
  const files = (scripts.length > 0 ? scripts : [element]).map((part) => ({
    name: part.dataset.name ?? "design.vhd",
    text: dedented(part.textContent),
  }));
  const get = (name: string) => element.getAttribute(name) ?? undefined;
  const state = {
    design: { top: get("top") },
    setup: { model: get("model"), scan: get("scan") },
    selection: { fault: get("fault") },
    view: { open: get("view"), beside: get("beside") },
  };
  return { files, state };
}

function fragmentOf(element: HTMLElement): string | null {
  const [example, link] = [element.getAttribute("example"), element.getAttribute("link")];
  return example
    ? `example=${example}`
    : (link?.replace(/^.*#/, "") ?? encodeLink(snapshotOf(element)));
}

/** Defines the element, with `page` as the playground's address. */
export function defineElement(page: string) {
  if (customElements.get("fault-lab")) return;
  class FaultLab extends HTMLElement {
    connectedCallback() {
      // While the page is still being parsed, the element's text may not be there yet.
      if (document.readyState === "loading")
        document.addEventListener("DOMContentLoaded", () => this.#show());
      else this.#show();
    }

    #show() {
      if (this.shadowRoot) return;
      const [root, fragment] = [this.attachShadow({ mode: "open" }), fragmentOf(this)];
      if (fragment === null) {
        root.append("This design is too large to embed. Offer it as a FaultLab project file.");
        return;
      }
      const style = Object.assign(document.createElement("style"), { textContent: STYLE });
      root.append(style);
      // While it is empty, the element has a height only if the author gave it one.
      const fits = !parseFloat(getComputedStyle(this).height);
      const query = embeddingQuery(readEmbedding((name) => this.getAttribute(name)));
      const frame = Object.assign(document.createElement("iframe"), {
        title: this.getAttribute("label") ?? "FaultLab",
        name: this.id,
        loading: "lazy",
        src: `${page.replace(/\?.*/, "")}${query}${fits ? "&fit" : ""}#${fragment}`,
      });
      if (fits) frame.style.height = `${FRAME_HEIGHT}px`;
      root.append(frame);
      addEventListener("message", ({ source, data }: MessageEvent<Message | null>) => {
        if (source !== frame.contentWindow) return;
        if (data?.type === HEIGHT_MESSAGE && fits && Number(data.height) > 0)
          frame.style.height = `${Number(data.height) + 2 * BORDER}px`;
        if (data?.type === "faultlab-score")
          this.dispatchEvent(
            new CustomEvent("faultlab-score", { detail: data, bubbles: true, composed: true }),
          );
      });
    }
  }
  customElements.define("fault-lab", FaultLab);
}
