// What an author may choose for an embedded playground, and how the address carries it.

export const PANELS = ["source", "faults", "views"] as const;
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
