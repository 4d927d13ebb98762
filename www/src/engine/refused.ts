import type { Problem } from "@wasm";

/** Why a design could not be read or a request was refused. */
export class Refused extends Error {
  override name = "Refused";
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    const line = ({ location, message }: Problem) =>
      (location ? `${location.file}:${location.line}: ` : "") + message;
    super(problems.map(line).join("\n"));
    this.problems = problems;
  }
}

/** Tells the engine's refusals from its crashes. */
export function isRefusal(thrown: unknown): thrown is { problems: Problem[] } {
  return typeof thrown === "object" && thrown !== null && "problems" in thrown;
}

export function failure(code: string, message: string, help: string | null = null): Problem {
  return { severity: "error", code, message, help, location: null };
}

export function problemsOf(thrown: unknown): Problem[] {
  return isRefusal(thrown) ? thrown.problems : [failure("internal", String(thrown))];
}
