// The kinds of value that a link or a draft may carry. Both are untrusted, so each kind says what
// it accepts.

export interface Field<T> {
  fallback: T;
  /** The value that `raw` stands for, or undefined if it is not one of this kind. */
  read(raw: unknown): T | undefined;
  /** See `typed`. */
  typedAs?: string;
}

export interface NumberKind extends Field<number> {
  min: number;
  max: number;
  whole: boolean;
}

export const isRecord = (raw: unknown): raw is Record<string, unknown> =>
  typeof raw === "object" && raw !== null && !Array.isArray(raw);

function bounded(fallback: number, min: number, max: number, whole: boolean): NumberKind {
  const fits = (raw: number) => raw >= min && raw <= max && (!whole || Number.isInteger(raw));
  return {
    fallback,
    min,
    max,
    whole,
    read: (raw) => (typeof raw === "number" && fits(raw) ? raw : undefined),
  };
}

export const integer = (fallback: number, min: number, max: number) =>
  bounded(fallback, min, max, true);

export const real = (fallback: number, min: number, max: number) =>
  bounded(fallback, min, max, false);

export function flag(fallback = false): Field<boolean> {
  return { fallback, read: (raw) => (typeof raw === "boolean" ? raw : undefined) };
}

export function text(fallback = ""): Field<string> {
  return { fallback, read: (raw) => (typeof raw === "string" ? raw : undefined) };
}

/**
 * Marks what a person types, and names it for them, as in "your patterns". Whatever else overwrites
 * such a setting says so, and can be undone.
 */
export const typed = <T>(name: string, field: Field<T>): Field<T> => ({ ...field, typedAs: name });

/** The first choice is the default. */
export function oneOf<const T extends string>(...choices: [T, ...T[]]): Field<T> {
  return { fallback: choices[0], read: (raw) => choices.find((choice) => choice === raw) };
}

export function optional<T>(field: Field<T>): Field<T | null> {
  return { fallback: null, read: (raw) => (raw === null ? null : field.read(raw)) };
}

export function listOf<T>(item: Field<T>, most = 1000): Field<T[]> {
  const read = (raw: unknown) => {
    const items =
      Array.isArray(raw) && raw.length <= most ? raw.map((entry) => item.read(entry)) : undefined;
    return items?.every((entry) => entry !== undefined) ? items : undefined;
  };
  return { fallback: [], read };
}

export function record<T extends object>(shape: { [K in keyof T]: Field<T[K]> }): Field<T> {
  const fields = Object.entries<Field<unknown>>(shape);
  const read = (raw: unknown) => {
    const entries = fields.map(
      ([key, field]) => [key, isRecord(raw) ? field.read(raw[key]) : undefined] as const,
    );
    return entries.every(([, value]) => value !== undefined)
      ? (Object.fromEntries(entries) as T)
      : undefined;
  };
  return {
    fallback: Object.fromEntries(fields.map(([key, field]) => [key, field.fallback])) as T,
    read,
  };
}

export const namedText = record({ name: text(), text: text() });
