// Whether the page is embedded, and how it looks.
import { effect, signal } from "@preact/signals";
import { guarded } from "@/share/drafts";
import { type Theme, readEmbedding } from "@/share/embedding";
import { allowed } from "./allowed";

const THEME_KEY = "faultlab.theme";
const parameters = new URLSearchParams(location.search);

export const isEmbedded = parameters.has("embed");

/** Whether the frame around the page takes its height from the page. */
export const isFitted = isEmbedded && parameters.has("fit");

const asked = readEmbedding((name) =>
  isEmbedded
    ? parameters.get(name)
    : name === "theme"
      ? (guarded(() => localStorage.getItem(THEME_KEY)) ?? null)
      : null,
);

export const mode = {
  ...asked,
  /** By the author's choice, or for as long as a plugin forbids editing. */
  get readonly() {
    return asked.readonly || !allowed.value.editing;
  },
};

export const theme = signal<Theme>(mode.theme);

const system = matchMedia("(prefers-color-scheme: dark)");
export const isDark = signal(false);

function applyTheme() {
  const dark = theme.value === "auto" ? system.matches : theme.value === "dark";
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  isDark.value = dark;
}

effect(applyTheme);
system.addEventListener("change", applyTheme);

export function toggleTheme() {
  theme.value = isDark.value === system.matches ? (isDark.value ? "light" : "dark") : "auto";
  guarded(() => {
    localStorage.setItem(THEME_KEY, theme.value);
  });
}

/** The full playground's address, with an experiment's fragment. */
export const playgroundUrl = (fragment: string, query = "") =>
  `${location.href.replace(/[?#].*/, "")}${query}#${fragment}`;
