// The package's types against those of the release, in released.d.ts. The type checker is the test.
import type { Operations, Problem, Progress, Source, Summary } from "faultlab";
import type * as Released from "./released.js";

/** Every field of T at any depth. Strings stand for any string, so that a list of choices may grow. */
type Fields<T> = T extends string ? string : T extends object ? { [Key in keyof T]-?: Fields<T[Key]> } : T;

type Fits<_Value extends Type, Type> = true;

type Names = keyof Released.Operations;
type Results<Table extends Record<Names, { result: unknown }>> = {
  [Name in Names]: Table[Name]["result"];
};

// Spelt out twice: of two uses of one generic type, the checker compares the whole arguments, results and all.
type Taken = [{ [Name in Names]: Operations[Name]["request"] }, Source];
type WasTaken = [{ [Name in Names]: Released.Operations[Name]["request"] }, Released.Source];
type Given = [Results<Operations>, Problem, Progress, Summary];
type WasGiven = [Results<Released.Operations>, Released.Problem, Released.Progress, Released.Summary];

export type EveryRequestIsTaken = Fits<WasTaken, Taken>;
export type EveryFieldIsRead = Fits<Fields<Taken>, Fields<WasTaken>>;
export type EveryFieldIsGiven = Fits<Fields<Given>, Fields<WasGiven>>;

// @ts-expect-error: a lost field is noticed.
export type Control = Fits<Fields<Omit<Summary, "gates">>, Fields<Released.Summary>>;
