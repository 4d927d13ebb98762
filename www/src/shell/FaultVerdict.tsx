import { Message, Problems, SourceLink, VerdictBadge } from "@/components/basics";
import { plainly } from "@/components/wording";
import { explanation, selection, useMarks } from "@/state/selection";

const FIRST_REMARKS = 3;

/** The picked fault, its verdict and the reasons for it. */
export function FaultVerdict() {
  const { result, problems, pending } = explanation.value;
  const remark = (
    { message, location }: NonNullable<typeof result>["remarks"][number],
    index: number,
  ) => (
    <p key={index}>
      <Message of={message} /> <SourceLink location={location} />
    </p>
  );
  const remarks = result?.remarks ?? [];
  const blamed = result?.verdict === "untestable" ? remarks.slice(1) : [];
  useMarks(
    blamed.flatMap(({ message, location }) =>
      location ? [{ location, tone: "bad", title: plainly(message) }] : [],
    ),
  );
  return (
    <div class="verdict" aria-busy={pending} aria-live="polite">
      <div class="toolbar">
        <h2 class="mono">{result?.fault ?? selection.fault.value}</h2>
        {result && <VerdictBadge verdict={result.verdict} />}
        {pending && <span class="muted">Solving…</span>}
      </div>
      {remarks.slice(0, FIRST_REMARKS).map(remark)}
      {remarks.length > FIRST_REMARKS && (
        <details>
          <summary>{remarks.length - FIRST_REMARKS} more</summary>
          {remarks.map(remark).slice(FIRST_REMARKS)}
        </details>
      )}
      <Problems of={problems} />
    </div>
  );
}
