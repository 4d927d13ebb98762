// A VHDL design as it was written, with the picked fault's test or else the coverage on it.
import { Fragment } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { BlockDiagram, DrawBlocks, Stimuli } from "@wasm";
import { Empty, Problems } from "@/components/basics";
import { coverage } from "@/components/blocks/coverage";
import { Diagram } from "@/components/blocks/Diagram";
import { CycleSlider, rowOf } from "@/components/schematic/rows";
import { Schematic } from "@/components/schematic/Schematic";
import { allowed } from "@/shell/allowed";
import { oneOf, text } from "@/state/fields";
import { useQuery } from "@/state/query";
import { pickedBlock, selectFault, selectedNets, selection } from "@/state/selection";
import { setup } from "@/state/setup";
import { stored } from "@/state/stored";
import { generateTests, testSet } from "@/state/tests";

const MOST_SELECTED = 64;

const LEVELS = { fitted: "Blocks", whole: "Every block and pin", gates: "Gates" };
const RADIXES = { hex: "Hex", decimal: "Decimal", binary: "Binary" };

const own = stored("blocks", {
  /** The key of the block that is open. */
  open: text(),
  level: oneOf("fitted", "whole", "gates"),
  radix: oneOf("hex", "decimal", "binary"),
});

function Choice<T extends string>({
  label,
  of,
  options,
}: {
  label: string;
  of: { value: T };
  options: Record<T, string>;
}) {
  return (
    <select
      aria-label={label}
      title={label}
      value={of.value}
      onChange={(event) => (of.value = event.currentTarget.value as T)}
    >
      {Object.entries<string>(options).map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
    </select>
  );
}

function open(key: string) {
  own.open.value = key;
}

function Trail({ trail, site }: Pick<BlockDiagram, "trail" | "site">) {
  const picked = pickedBlock.value;
  const [first = 0, end = 0] = trail.at(-1)?.ranks ?? [];
  const isBelow =
    picked &&
    picked.ranks[0] >= first &&
    picked.ranks[1] <= end &&
    picked.key !== trail.at(-1)?.key;
  return (
    <nav class="trail" aria-label="Open blocks">
      {trail.map(({ key, title }, depth) =>
        depth === trail.length - 1 ? (
          <b key={key} aria-current="location">
            {title}
          </b>
        ) : (
          <Fragment key={key}>
            <button class="link" onClick={() => open(depth ? key : "")}>
              {title}
            </button>
            ›
          </Fragment>
        ),
      )}
      {isBelow ? (
        <button class="link hint" onClick={() => open(picked.key)}>
          Open {picked.label}
        </button>
      ) : (
        site?.key &&
        site.key !== trail.at(-1)?.key && (
          <button class="link hint" onClick={() => open(site.key)}>
            Go to the fault
          </button>
        )
      )}
    </nav>
  );
}

function Legend({ drawn, isCovered }: { drawn: BlockDiagram; isCovered: boolean }) {
  if (drawn.rows > 0)
    return (
      <>
        <span>
          <b class="differs">1/0</b> good/faulty
        </span>
        <span>
          <i class="key on-path" /> effect's path
        </span>
      </>
    );
  if (isCovered)
    return (
      <>
        <span>Faults detected:</span>
        <span>
          <i class="swatch covered" /> all
        </span>
        <span>
          <i class="swatch nearly" /> 90% or more
        </span>
        <span>
          <i class="swatch weak" /> fewer
        </span>
      </>
    );
  const mayGenerate = selection.fault.value === null && allowed.value.generate && !testSet.value;
  if (!mayGenerate) return <span>Double-click a block to open it.</span>;
  return (
    <button
      class="link"
      title="Generates tests, and stays in this view"
      onClick={() => void generateTests()}
    >
      Show each block's coverage
    </button>
  );
}

interface Test {
  /** Whether it is still being looked for. */
  waiting: boolean;
  fault?: string;
  stimuli: Stimuli;
  /** The nets that a drawing of gates must keep in sight. */
  nets: string[];
}

export function Blocks({ waiting, ...test }: Test) {
  const { row, goTo } = rowOf(test.stimuli, test.fault);
  const nets = pickedBlock.value ? [] : [...selectedNets.value].slice(0, MOST_SELECTED);
  const request: DrawBlocks = { ...test, setup: setup.value, row, open: own.open.value, nets };
  const { result, latest, problems, pending } = useQuery("blocks", waiting ? null : request);
  const [held] = useState<{ drawn?: BlockDiagram; fault?: string }>({ fault: test.fault });
  const drawn = (held.drawn = latest ?? held.drawn);
  // A newly picked fault that lies elsewhere takes the drawing out to where it is in sight.
  useEffect(() => {
    if (!result || held.fault === test.fault) return;
    held.fault = test.fault;
    const [rank = -1] = result.site?.ranks ?? [];
    const around = result.trail.findLast(({ ranks }) => ranks[0] <= rank && rank < ranks[1]);
    if (around) open(around === result.trail[0] ? "" : around.key);
  }, [result]);
  if (problems.length > 0)
    return problems[0]?.code === "too-large" ? (
      <Schematic waiting={waiting} {...test} />
    ) : (
      <Problems of={problems} />
    );
  if (!drawn) return <Empty>Drawing…</Empty>;

  const [level, isPicked] = [own.level.value, selection.fault.value !== null];
  const isGates = level === "gates" || drawn.sheets.length === 0;
  const tally = !isPicked && allowed.value.verdicts ? coverage.value : null;
  const hasBuses = drawn.sheets.some(({ nets }) => nets.some(({ width }) => width > 1));
  const block = drawn.trail.length > 1 ? drawn.trail.at(-1)?.key : undefined;
  return (
    <>
      <div class="blocks-bar">
        <Trail trail={drawn.trail} site={drawn.site} />
        {isPicked && testSet.value && allowed.value.faultList && (
          <button
            title="Puts the fault aside, and shows how well each block is tested"
            onClick={() => selectFault(null)}
          >
            Coverage
          </button>
        )}
        {drawn.rows > 0 && !isGates && hasBuses && (
          <Choice label="Values" of={own.radix} options={RADIXES} />
        )}
        {drawn.sheets.length > 0 && <Choice label="Draw" of={own.level} options={LEVELS} />}
      </div>
      {isGates ? (
        <Schematic key={block} waiting={waiting} block={block} {...test} />
      ) : (
        <div class="stack fill" aria-busy={pending || waiting}>
          <Diagram
            key={block}
            sheets={drawn.sheets}
            radix={own.radix.value}
            isWhole={level === "whole"}
            hasValues={drawn.rows > 0}
            tally={tally}
            onOpen={open}
            footer={
              <>
                <CycleSlider row={row ?? drawn.row} rows={drawn.rows} goTo={goTo} />
                <Legend drawn={drawn} isCovered={!!tally} />
              </>
            }
          />
        </div>
      )}
    </>
  );
}
