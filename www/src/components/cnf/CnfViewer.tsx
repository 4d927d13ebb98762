import { useSignal } from "@preact/signals";
import type { ComponentChildren } from "preact";
import { useEffect, useMemo } from "preact/hooks";
import type { ClauseGroup, Cnf, Role } from "@wasm";
import { selectNet, selectedNets } from "@/state/selection";
import { files } from "@/state/source";
import { CheckField, SelectField } from "../fields";
import { classes, count, plural } from "../format";
import { stepped, useWindow } from "../hooks";
import { type Line, ROLES, linesOf, literalsOf } from "./lines";

const ROW_HEIGHT = 24;
const NO_NETS = new Set<string>();
const MOST_LITERALS = 200;

function Clause({ cnf, clause }: { cnf: Cnf; clause: number }) {
  const literals = literalsOf(cnf, clause);
  if (literals.length === 0)
    return <span class="muted">the empty clause, which nothing satisfies</span>;
  const shown = literals.slice(0, MOST_LITERALS).map((literal, index) => {
    const variable = Math.abs(literal) - 1;
    const [net, value] = [cnf.nets[variable], cnf.solution?.[variable]];
    return (
      <span key={index}>
        {index > 0 && <span class="muted"> ∨ </span>}
        <span
          class={classes(
            "literal",
            value === literal > 0 && "holds",
            selectedNets.value.has(net ?? "") && "selected",
          )}
          title={`variable ${variable + 1}${value === undefined ? "" : ` = ${Number(value)}`}`}
          onClick={() => {
            if (net) selectNet(net);
          }}
        >
          {literal < 0 && "¬"}
          {cnf.variables[variable]}
        </span>
      </span>
    );
  });
  return (
    <>
      {shown}
      {literals.length > MOST_LITERALS && ` ∨ ${literals.length - MOST_LITERALS} more`}
    </>
  );
}

function Origin({ group, sources }: { group: ClauseGroup; sources: (string[] | undefined)[] }) {
  const { role, gate, net, frame, file, line } = group;
  const statement = sources[file]?.[line - 1]?.trim().slice(0, 100);
  return (
    <span
      onClick={() => {
        if (net) selectNet(net);
      }}
    >
      <b>{(["good", "faulty"].includes(role) ? gate : null) ?? net}</b>
      <span class="muted">
        {frame !== null && ` cycle ${frame}`}
        {line > 0 && ` line ${line}: ${statement ?? ""}`}
      </span>
    </span>
  );
}

/** Clauses by role and by gate, with the solution marked on them. `children` join the toolbar. */
export function CnfViewer({ cnf, children }: { cnf: Cnf; children?: ComponentChildren }) {
  const [role, text, onlySelected] = [
    useSignal<Role | "all">("all"),
    useSignal(""),
    useSignal(false),
  ];
  const [step, cursor] = [useSignal(Infinity), useSignal(-1)];
  const stage = Math.min(step.value, cnf.stages.length - 1);
  const present = useMemo(
    () =>
      (Object.keys(ROLES) as Role[]).filter((name) =>
        cnf.groups.some((group) => group.role === name),
      ),
    [cnf],
  );
  const filter = {
    roles: present.filter((name) => role.value === "all" || role.value === name),
    end: cnf.stages[stage]?.clause_count ?? Infinity,
    nets: onlySelected.value ? selectedNets.value : NO_NETS,
    text: text.value,
  };
  const lines = useMemo(
    () => linesOf(cnf, filter),
    [cnf, role.value, filter.end, filter.nets, filter.text],
  );
  const sources = useMemo(() => files.value.map((file) => file.text.split("\n")), [files.value]);
  const shown = useWindow(lines.length, ROW_HEIGHT);
  const isSelected = (line: Line | undefined) =>
    !!line && "group" in line && selectedNets.value.has(line.group.net ?? "");
  useEffect(() => {
    if (!shown.indices.some((index) => isSelected(lines[index])))
      shown.reveal(lines.findIndex(isSelected));
  }, [selectedNets.value]);
  const onKeyDown = (event: KeyboardEvent) => {
    const next = stepped(event, cursor.value, lines.length, shown.pageRows);
    if (next === undefined) return;
    shown.reveal((cursor.value = next));
    const line = lines[next];
    if (line && "group" in line && line.group.net && !onlySelected.value) selectNet(line.group.net);
  };
  const firstNew =
    stage > 0 && step.value !== Infinity ? (cnf.stages[stage - 1]?.clause_count ?? 0) : Infinity;
  const row = (index: number) => {
    const line = lines[index] as Line;
    const style = (...kinds: (string | false)[]) =>
      classes("line", ...kinds, isSelected(line) && "selected", index === cursor.value && "cursor");
    if ("role" in line) {
      const { title, meaning } = ROLES[line.role];
      return (
        <div key={index} class={style("role")}>
          <b>{title}</b>{" "}
          <span class="muted">
            {meaning} · {plural(line.clauses, "clause")}
          </span>
        </div>
      );
    }
    if (line.clause === undefined)
      return (
        <div key={index} class={style("origin")}>
          <Origin group={line.group} sources={sources} />
        </div>
      );
    return (
      <div key={index} class={style("clause", line.clause >= firstNew && "new")}>
        <span class="index">
          {line.clause >= firstNew && "+"}
          {line.clause + 1}
        </span>
        <Clause cnf={cnf} clause={line.clause} />
      </div>
    );
  };
  return (
    <>
      <div class="toolbar">
        <input
          type="search"
          aria-label="Search variables"
          placeholder="Search variables"
          value={text}
          onInput={({ currentTarget }) => (text.value = currentTarget.value)}
        />
        <SelectField
          label="Role"
          of={role}
          options={{
            all: "All",
            ...Object.fromEntries(present.map((name) => [name, ROLES[name].title])),
          }}
        />
        <CheckField label="Only the selected net" of={onlySelected} />
        <span class="grow" />
        {children}
      </div>
      {cnf.stages.length > 1 && (
        <label class="field">
          <span>Step</span>
          <input
            type="range"
            min={0}
            max={cnf.stages.length - 1}
            value={stage}
            onInput={({ currentTarget }) => (step.value = Number(currentTarget.value))}
          />
          <span>
            {stage + 1} of {cnf.stages.length}: {cnf.stages[stage]?.title},{" "}
            {plural(filter.end, "clause")}
          </span>
        </label>
      )}
      <div class="frame canvas fill">
        <div
          {...shown.scroller}
          class="cnf"
          role="group"
          aria-label="Clauses"
          tabIndex={0}
          onKeyDown={onKeyDown}
        >
          <div style={{ paddingTop: shown.before, paddingBottom: shown.after }}>
            {shown.indices.map(row)}
          </div>
          {lines.length === 0 && <div class="empty">No clause matches.</div>}
        </div>
        <div class="strip legend">
          <span>
            {count(cnf.variables.length)} variables, {count(cnf.clause_starts.length - 1)} clauses
          </span>
          {cnf.solution ? (
            <span>
              <span class="literal holds">a</span> true in the solution
            </span>
          ) : (
            <span>No solution was found.</span>
          )}
        </div>
      </div>
    </>
  );
}
