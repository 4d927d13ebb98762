// `import "faultlab/element"`. A bundler copies the single-file page, because it is named in this
// way.
import { defineElement } from "@/embed/element";

defineElement(new URL(/* @vite-ignore */ "./standalone.html", import.meta.url).href);
