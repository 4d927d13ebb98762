import { computed } from "@preact/signals";
import { CheckField, TextArea } from "@/components/fields";
import { design } from "@/state/design";
import { listOf, namedText, text as anyText } from "@/state/fields";
import { activeFile, files } from "@/state/source";
import { stored } from "@/state/stored";
import type { Kind } from ".";
import { withoutBodies } from "../skeleton";

const { starters, given } = stored("author", {
  /** What the lecturer has typed in place of a file. */
  starters: listOf(namedText),
  /** Files that students get as they are, by name. */
  given: listOf(anyText()),
});

const isGiven = (name: string) => given.value.includes(name);

/** No architecture travels unless the lecturer says so. */
const handedOut = computed(() =>
  files.value.map(({ name, text }) => ({
    name,
    text: isGiven(name)
      ? text
      : (starters.value.find((file) => file.name === name)?.text ?? withoutBodies(text)),
  })),
);

function Fields() {
  const { name = "", text = "" } = handedOut.value[activeFile.value] ?? {};
  const start = (typed: string | null) => {
    const others = starters.value.filter((file) => file.name !== name);
    starters.value = typed === null ? others : [...others, { name, text: typed }];
  };
  const starter = {
    get value() {
      return text;
    },
    set value(typed) {
      start(typed);
    },
  };
  const asItIs = {
    get value() {
      return isGiven(name);
    },
    set value(is) {
      given.value = is ? [...given.value, name] : given.value.filter((other) => other !== name);
    },
  };
  return (
    <>
      <p>
        Your design is the reference, and travels only as gates without names.
        {files.value.length > 1 && " Open each of its files to see what students get in its place."}
      </p>
      {files.value.length > 1 && <CheckField label={`Hand out ${name} as it is`} of={asItIs} />}
      {!asItIs.value && (
        <>
          <TextArea label={`What students get as ${name}`} of={starter} rows={7} />
          <div class="toolbar">
            <button onClick={() => start(null)}>Only the entity</button>
            <button onClick={() => start(files.value[activeFile.value]?.text ?? "")}>
              My text, to put an error in
            </button>
          </div>
        </>
      )}
    </>
  );
}

export default {
  id: "write-vhdl",
  title: "Write or repair VHDL",
  order: 40,
  views: ["simulate"],
  isWritten: true,
  Fields,
  missing: () => design.value?.summary.language !== "vhdl" && "This kind needs a design in VHDL.",
  choices: () => ({ start: handedOut.value }),
  files: () => handedOut.value,
} satisfies Kind;
