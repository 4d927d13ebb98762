// Making an exercise of the open design.
import { computed, signal } from "@preact/signals";
import { Message, Problems } from "@/components/basics";
import { CheckField, SelectField, TextArea, TextField } from "@/components/fields";
import { TaskBar } from "@/components/TaskBar";
import type { Snapshot } from "@/share/snapshot";
import { allViews, isOfFault } from "@/shell/registry";
import { design } from "@/state/design";
import { listOf, oneOf, optional, text, typed } from "@/state/fields";
import { setup } from "@/state/setup";
import { source } from "@/state/source";
import { stored, storedState } from "@/state/stored";
import { Task } from "@/state/task";
import "./exercise.css";
import { KINDS, type Kind } from "./kinds";
import { type Plan, exerciseOf, requestOf } from "./make";
import { setOwnCopy } from "./marking";
import { Publish } from "./Publish";
import { EXTRAS } from "./state";

/** The groups of settings behind the engine's source and setup. Others may hold the answer. */
const CARRIED = ["design", "setup", "delay", "sequence", "rtl", "collapsing", "bridging"];

/** Views that show the design, and solve nothing. */
const HARMLESS = ["simulate", "netlist", "equations", "control-flow", "data-flow", "grade"];

const author = stored("author", {
  id: text(),
  kind: oneOf(...(KINDS.map(({ id }) => id) as [string, ...string[]])),
  title: text(),
  task: typed("the task", text()),
  /** By default the kind's. */
  views: optional(listOf(text(), 200)),
});

const kind = computed(() => KINDS.find(({ id }) => id === author.kind.value) as Kind);
const views = computed(() => author.views.value ?? kind.value.views);

const plan = computed<Plan>(() => {
  const { id, title, choices, files, settings, isWritten } = kind.value;
  const needed = settings?.() ?? {};
  const state = Object.fromEntries(
    Object.entries(storedState.value).filter(([group]) => CARRIED.includes(group)),
  );
  // Emptied architectures instantiate nothing, so the top is no longer obvious.
  const top = isWritten ? { top: design.value?.summary.name } : {};
  const needsList = allViews.some((view) => views.value.includes(view.id) && isOfFault(view));
  const implied = [
    ...(needsList ? [EXTRAS.faultList] : []),
    ...(isWritten ? [EXTRAS.editing] : []),
  ];
  return {
    id: author.id.value,
    title: author.title.value.trim() || title,
    task: author.task.value,
    kind: id,
    choices: choices(),
    views: [...new Set([...views.value, ...implied])],
    source: source.value,
    files: files?.(),
    setup: { ...setup.value, ...needed },
    state: { ...state, design: { ...state.design, ...top }, setup: { ...state.setup, ...needed } },
  };
});

const task = new Task("set-exercise");
const made = signal<{ plan: string; exercise: Snapshot; remarks: string[] } | null>(null);

async function make() {
  // The same title is the same exercise, corrected. Another title is next week's.
  const [mine = crypto.getRandomValues(new Uint32Array(2)).join("")] = author.id.value
    .split("/")
    .filter(Boolean);
  author.id.value = `${mine}/${plan.peek().title}`;
  const asked = plan.peek();
  const result = await task.start(requestOf(asked));
  if (!result) return;
  const exercise = exerciseOf(asked, result.goal);
  made.value = { plan: JSON.stringify(asked), exercise, remarks: result.remarks };
  setOwnCopy(exercise);
}

function Allowed({ id, title }: { id: string; title: string }) {
  const box = {
    get value() {
      return views.value.includes(id);
    },
    set value(isAllowed) {
      author.views.value = isAllowed ? [...views.value, id] : views.value.filter((it) => it !== id);
    },
  };
  return <CheckField label={title} of={box} />;
}

function Views() {
  const offered = allViews.filter(({ group }) => group !== "exercises");
  const harmless = [
    { id: EXTRAS.faultList, title: "The fault list" },
    ...offered.filter(({ id }) => HARMLESS.includes(id)),
  ];
  const telling = [
    { id: EXTRAS.solver, title: "Generate tests, and verdicts" },
    ...offered.filter(({ id }) => !HARMLESS.includes(id)),
  ];
  const titles = [...harmless, ...telling].flatMap(({ id, title }) =>
    views.value.includes(id) ? [title] : [],
  );
  const boxes = (list: typeof harmless) => (
    <div class="view-boxes">
      {list.map(({ id, title }) => (
        <Allowed key={id} id={id} title={title} />
      ))}
    </div>
  );
  return (
    <details>
      <summary>Students may also use: {titles.join(", ") || "nothing else"}</summary>
      {boxes(harmless)}
      <p class="muted">These may give the answer away:</p>
      {boxes(telling)}
    </details>
  );
}

export default function Author() {
  const { Fields, missing, title } = kind.value;
  const lack = missing?.();
  const ready = made.value?.plan === JSON.stringify(plan.value) ? made.value : null;
  const warnings = task.result.value?.warnings ?? [];
  if (ready)
    return (
      <>
        <div class="toolbar">
          <h2 class="grow">{plan.value.title}</h2>
          <button onClick={() => (made.value = null)}>Change it</button>
        </div>
        <p>
          <Message of={ready.remarks.join(" ")} />
        </p>
        <Problems of={warnings} />
        <Publish exercise={ready.exercise} title={plan.value.title} />
      </>
    );
  return (
    <>
      <div class="toolbar">
        <SelectField
          label="Kind"
          of={author.kind}
          options={Object.fromEntries(KINDS.map(({ id, title }) => [id, title]))}
        />
        <TextField label="Title" of={author.title} placeholder={title} />
      </div>
      <div class="stack prose-field">
        <TextArea
          label="Task, in Markdown"
          of={author.task}
          rows={4}
          placeholder="What students should know. The goal itself is added for you."
        />
      </div>
      <Fields />
      <Views />
      {lack && <p class="callout">{lack}</p>}
      <TaskBar task={task} label="Make the exercise" disabled={!!lack} onStart={make} />
    </>
  );
}
