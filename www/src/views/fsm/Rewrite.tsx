import { Listing, Problems } from "@/components/basics";
import { Download } from "@/components/Download";
import { TextField } from "@/components/fields";
import { applied, apply, options, planned, shifted, takeBack } from "./state";

function toneOf(line: string) {
  if (/^(@@|\+\+\+ |--- )/.test(line)) return "muted";
  return { "+": "added", "-": "removed" }[line.charAt(0)];
}

/** The diff, what has been proved of it, and Apply. */
export function Rewrite() {
  const { result, latest, problems, pending } = shifted.value;
  const shown = applied.value?.result ?? latest;
  const isBusy = pending || planned.value.pending;
  return (
    <>
      <div class="toolbar">
        {/* One button that is never disabled, since that would cost it the focus. */}
        <button
          class={applied.value ? "" : "primary"}
          aria-disabled={!applied.value && !result}
          aria-busy={isBusy}
          onClick={() => (applied.value ? takeBack() : result && apply(result))}
        >
          {applied.value ? "Take it out again" : "Apply"}
        </button>
        {!applied.value && (
          <>
            <Download suffix=".diff" content={() => result?.diff ?? ""} disabled={!result}>
              Diff
            </Download>
            <TextField label="Name of the input" of={options.input} />
          </>
        )}
      </div>
      <Problems of={[...problems, ...(shown?.warnings ?? [])]} />
      {isBusy && <p class="muted">Proving the rewrite…</p>}
      {shown && !isBusy && (
        <p>
          <span class="badge detected">✓ Proved by SAT</span> At {shown.input} = 0 the design is
          unchanged. At {shown.input} = 1 the machine visits all {shown.plan.states.length} states.
        </p>
      )}
      {shown && (
        <Listing label="Changes to the source">
          <span class="diff">
            {shown.diff
              .trimEnd()
              .split("\n")
              .map((line, index) => (
                <span key={index} class={toneOf(line)}>
                  {line}
                  {"\n"}
                </span>
              ))}
          </span>
        </Listing>
      )}
    </>
  );
}
