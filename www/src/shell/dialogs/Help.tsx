import { Section, VerdictBadge } from "@/components/basics";
import { Dialog, dialog } from "../Dialog";

export default function Help() {
  return (
    <Dialog title="How FaultLab works">
      <p>
        A <b>fault</b> is one thing that could be wrong in a circuit. <code>n /0</code> says that
        the net <code>n</code> is stuck at 0, and <code>n-&gt;y /1</code> that only its branch into{" "}
        <code>y</code> is stuck at 1. A <b>test</b> is an input on which the good and the faulty
        circuit give different outputs.
      </p>
      <ol class="steps">
        <li>Paste VHDL, or drop VHDL, a netlist or a state table anywhere on the page.</li>
        <li>
          Pick a fault to see its test, the way that its effect takes, and the formula that was
          solved.
        </li>
        <li>Generate tests for all faults, and download the patterns and a testbench.</li>
      </ol>
      <Section title="Verdicts">
        <p>
          <VerdictBadge verdict="detected" /> Simulation has confirmed a test.
        </p>
        <p>
          <VerdictBadge verdict="untestable" /> It is proved that no test exists.
        </p>
        <p>
          <VerdictBadge verdict="undecided" /> A limit was reached, or the given patterns miss the
          fault.
        </p>
      </Section>
      <Section title="Room">
        <p>
          Drag the line between two panes to resize them. The buttons at the top right of a pane
          maximise or collapse it, and open a second view beside the first. A link keeps the layout.
        </p>
      </Section>
      <Section title="Keys">
        <p>
          <kbd>Ctrl</kbd>+<kbd>Enter</kbd> presses the blue button, such as Generate tests. Arrow
          keys move within tabs, lists and drawings, and move the line between two panes. In the
          source, the cursor's line narrows the fault list, and <kbd>Ctrl</kbd>+<kbd>F</kbd>{" "}
          searches.
        </p>
      </Section>
      <p class="muted">
        Everything runs in this browser, also offline, and your design is sent nowhere. FaultLab is
        free software, under the MIT or the Apache 2.0 licence.{" "}
        <button class="link" onClick={() => (dialog.value = "licences")}>
          Licences of its libraries
        </button>
      </p>
    </Dialog>
  );
}
