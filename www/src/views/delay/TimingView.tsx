import { useSignal } from "@preact/signals";
import { useState } from "preact/hooks";
import type { TimeTest, Timing } from "@wasm";
import { Empty, Problems } from "@/components/basics";
import { CheckField, SelectField } from "@/components/fields";
import { useQuery } from "@/state/query";
import { explanation } from "@/state/selection";
import { DelaysField } from "./Options";
import { isModel } from "./state";
import { TimedWaves } from "./TimedWaves";
import { timingRequest } from "./timing";

type Choices = Pick<TimeTest, "slow" | "extra" | "clock">;

interface SliderProps {
  label: string;
  value: number;
  most: number;
  onInput: (value: number) => void;
}

function Slider({ label, value, most, onInput }: SliderProps) {
  const step = 10 ** Math.max(-3, Math.floor(Math.log10(most)) - 2);
  return (
    <label class="field">
      <span>{label}</span>
      <input
        type="range"
        aria-label={label}
        min={0}
        max={most}
        step={step}
        value={value}
        onInput={({ currentTarget }) => {
          onInput(currentTarget.valueAsNumber);
        }}
      />
      <span class="mono delay-amount">{value}</span>
    </label>
  );
}

function conclusion({ slow, extra, clock, output, expected, sampled }: Timing): string {
  const cause = `With ${slow} slower by ${extra}, ${output.name} is ${sampled} at the clock (time ${clock})`;
  return sampled === expected
    ? `${cause}, as it should be: the defect goes unseen.`
    : `${cause} and should be ${expected}: it misses the clock.`;
}

/** `usual` is the test as it is played when nothing is chosen. It gives the sliders their range. */
function Experiment({ request, usual }: { request: TimeTest; usual: Timing }) {
  const [choices, setChoices] = useState<Choices>({});
  const withSides = useSignal(false);
  const isChosen = Object.keys(choices).length > 0;
  const chosen = useQuery(
    "timing",
    isChosen ? { ...request, clock: usual.clock, extra: usual.extra, ...choices } : null,
  );
  const timing = chosen.latest ?? usual;
  const choose = (more: Choices) => {
    setChoices({ ...choices, ...more });
  };
  const slow = {
    get value() {
      return choices.slow ?? usual.slow;
    },
    set value(net) {
      choose({ slow: net });
    },
  };
  return (
    <>
      <div class="toolbar">
        {isModel("path") && (
          <SelectField
            label="Slow gate"
            of={slow}
            options={Object.fromEntries(usual.path.map(({ name }) => [name, name]))}
          />
        )}
        <Slider
          label="Extra delay"
          value={choices.extra ?? usual.extra}
          most={2 * usual.clock}
          onInput={(extra) => {
            choose({ extra });
          }}
        />
        <Slider
          label="Clock"
          value={choices.clock ?? usual.clock}
          most={2 * usual.clock}
          onInput={(clock) => {
            choose({ clock });
          }}
        />
        <CheckField label="Side inputs" of={withSides} />
      </div>
      <Problems of={chosen.problems} />
      <p aria-live="polite" aria-busy={chosen.pending}>
        {conclusion(timing)}
      </p>
      <TimedWaves timing={timing} withSides={withSides.value} label={conclusion(timing)} />
    </>
  );
}

export default function TimingView() {
  const request = timingRequest();
  const { result, problems, pending } = useQuery("timing", request);
  const isWaiting = pending || explanation.value.pending;
  return (
    <div class="stack fill" aria-busy={isWaiting}>
      <div class="toolbar">
        <DelaysField />
      </div>
      <Problems of={problems} />
      {request && result && (
        <Experiment key={JSON.stringify(request)} request={request} usual={result} />
      )}
      {!result && problems.length === 0 && (
        <Empty>{isWaiting ? "Simulating…" : "Without a test there is nothing to play."}</Empty>
      )}
    </div>
  );
}
