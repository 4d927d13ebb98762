// Operations that run by themselves, again whenever the design or the request changes.
import { type ReadonlySignal, computed, effect, signal, useSignal } from "@preact/signals";
import { useMemo } from "preact/hooks";
import type { Problem } from "@wasm";
import { inspector } from "@/engine/pool";
import type { Name, RequestOf, ResultOf } from "@/engine/protocol";
import { problemsOf } from "@/engine/refused";
import { type Design, design, hasErrors } from "./design";
import { opened } from "./source";

export interface Answer<T> {
  /** The result for the present design and request. */
  result: T | undefined;
  /** That result or, while it is pending, the one before. Drawing this avoids flicker. */
  latest: T | undefined;
  problems: Problem[];
  pending: boolean;
}

interface Settled<T> {
  design: Design;
  key: string;
  experiment: number;
  result?: T;
  problems: Problem[];
}

const unanswered = signal(new Set<object>());

/** Whether some query is being worked on. */
export const isQuerying = computed(() => unanswered.value.size > 0 && !hasErrors.value);

function track(question: object, isOpen: boolean) {
  const others = [...unanswered.peek()].filter((other) => other !== question);
  unanswered.value = new Set(isOpen ? [...others, question] : others);
}

/** A query runs only while something watches it. A null request asks nothing. */
export function query<N extends Name>(
  operation: N,
  request: () => RequestOf<N> | null,
): ReadonlySignal<Answer<ResultOf<N>>> {
  const key = computed(() => JSON.stringify(request()));
  const isWatched = signal(false);
  let stop: (() => void) | undefined;
  const settled = signal<Settled<ResultOf<N>> | null>(null, {
    watched() {
      queueMicrotask(() => {
        isWatched.value = true;
        stop ??= effect(ask);
      });
    },
    unwatched() {
      queueMicrotask(() => (isWatched.value = false));
    },
  });

  function ask() {
    if (!isWatched.value) return;
    const [current, last] = [design.value, settled.peek()];
    if (!current || key.value === "null" || (last?.design === current && last.key === key.value))
      return;
    const asked = { design: current, key: key.value, experiment: opened.peek() };
    const work = { kind: "run", operation, request: JSON.parse(asked.key) as unknown } as const;
    const call = inspector.call<ResultOf<N>>(work, current.source);
    track(asked, true);
    void call.result
      .then(
        (result) => (settled.value = { ...asked, result, problems: [] }),
        (thrown: unknown) => (settled.value = { ...asked, problems: problemsOf(thrown) }),
      )
      .then(() => track(asked, false));
    return () => {
      track(asked, false);
      // A new worker would have to read the design again.
      call.drop(200 + current.loadMs);
    };
  }

  return computed(() => {
    const last = settled.value;
    if (key.value === "null")
      return { result: undefined, latest: undefined, problems: [], pending: false };
    if (last?.design === design.value && last.key === key.value) {
      return { result: last.result, latest: last.result, problems: last.problems, pending: false };
    }
    const latest = last?.experiment === opened.value ? last.result : undefined;
    return { result: undefined, latest, problems: [], pending: !hasErrors.value };
  });
}

/** A query that lives as long as a component. */
export function useQuery<N extends Name>(
  operation: N,
  request: RequestOf<N> | null,
): Answer<ResultOf<N>> {
  const text = JSON.stringify(request);
  const key = useSignal(text);
  key.value = text;
  return useMemo(
    () => query(operation, () => JSON.parse(key.value) as RequestOf<N> | null),
    [operation],
  ).value;
}
