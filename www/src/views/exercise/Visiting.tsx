import { showView } from "@/shell/registry";
import { marks, openHandIn } from "./marking";

/** Above a hand-in: its mark by the lecturer's copy, and the way to the others. */
export function Visiting({ index }: { index: number }) {
  const rows = marks.value?.rows ?? [];
  const row = rows[index];
  if (!row) return null;
  const next = rows.findIndex(({ status }, at) => at > index && status !== "unreadable");
  return (
    <div class="toolbar callout">
      <span class="grow">
        <b>
          {row.name}: {row.score ?? "no score"}.
        </b>{" "}
        {row.remark}
      </span>
      <button onClick={() => showView("mark")}>Class table</button>
      <button disabled={next < 0} onClick={() => openHandIn(next)}>
        Next hand-in
      </button>
    </div>
  );
}
