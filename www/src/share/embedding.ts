// What an author may choose for an embedded playground, and how the address carries it.

export const PANELS = ["source", "faults", "views"] as const;
/** The height that a frame starts with, in which the author's view should be whole. */
export const FRAME_HEIGHT = 640;
/** The type of the message in which a fitted page gives its height. */
export const HEIGHT_MESSAGE = "faultlab-height";

export type Panel = (typeof PANELS)[number];
export type Theme = "auto" | "light" | "dark";

export interface Embedding {
  panels: Panel[];
  theme: Theme;
  readonly: boolean;
}

/** From URL parameters or from an element's attributes. */
export function readEmbedding(get: (name: string) => string | null): Embedding {
  const asked = get("panels")?.split(/[\s,]+/) ?? [];
  const [panels, theme] = [PANELS.filter((panel) => asked.includes(panel)), get("theme")];
  return {
    panels: panels.length > 0 ? panels : [...PANELS],
    theme: theme === "light" || theme === "dark" ? theme : "auto",
    readonly: get("readonly") !== null,
  };
}

export function embeddingQuery({ panels, theme, readonly }: Embedding): string {
  const parts = [
    "embed",
    panels.length < PANELS.length && `panels=${panels.join(",")}`,
    theme !== "auto" && `theme=${theme}`,
    readonly && "readonly",
  ];
  return `?${parts.filter(Boolean).join("&")}`;
}
