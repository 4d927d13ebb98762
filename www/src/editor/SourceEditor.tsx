// The editor for the design's files. `files` is the truth: typing writes to it, and other edits
// flow back as undoable changes.
import { isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView, type ViewUpdate, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { batch, effect, signal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import type { SourceFile } from "@wasm";
import { mode } from "@/shell/mode";
import { checked, design, hasErrors, isChecking } from "@/state/design";
import {
  type Place,
  clearSpot,
  faultPlace,
  marks,
  revealed,
  selection,
  spot,
} from "@/state/selection";
import { activeFile, files, opened, setText, showFile } from "@/state/source";
import {
  annotations,
  diagnosticsOf,
  lineAt,
  offsetAt,
  showGutter,
  showHighlights,
} from "./annotations";
import { basics, difference } from "./base";
import { gutterMarks } from "./gutter";
import { colouring, netlist, vhdl } from "./languages";
import { bringIntoSight, scrollingAlone } from "./scrolling";

const language = new Compartment();
const access = new Compartment();

function select(line: number, name: string | null = null) {
  selection.spot.value = { name, file: activeFile.peek(), line };
}

/** Typing does not select: only a click or a key that moves the cursor does. */
function followCursor({ state, transactions }: ViewUpdate) {
  if (!transactions.some((transaction) => transaction.isUserEvent("select"))) return;
  const { head, empty } = state.selection.main;
  const isClick = transactions.some((transaction) => transaction.isUserEvent("select.pointer"));
  const word = isClick ? state.wordAt(head) : null;
  const line = state.doc.lineAt(head);
  if (empty)
    select(line.number, word && head < line.to ? state.sliceDoc(word.from, word.to) : null);
}

class Editor {
  readonly view: EditorView;
  /** The file that the view holds. Effects read it so as to run after a switch. */
  readonly #shown = signal<SourceFile | null>(null);
  #states = new Map<string, EditorState>();
  #experiment = -1;
  readonly #effects: (() => void)[];

  constructor(parent: HTMLElement) {
    this.view = new EditorView({ parent });
    const steps = [
      this.#showFile,
      this.#colour,
      this.#lock,
      this.#showProblems,
      this.#showSelection,
      this.#showGutter,
      this.#reveal,
    ];
    this.#effects = steps.map((step) => effect(step));
  }

  destroy() {
    for (const stop of this.#effects) stop();
    this.view.destroy();
  }

  #newState({ name, text }: SourceFile): EditorState {
    const onUpdate = (update: ViewUpdate) => {
      // The effects that follow a change dispatch again, which is not allowed during an update.
      queueMicrotask(() => {
        if (
          update.transactions.some((change) => change.docChanged && !change.isUserEvent("external"))
        ) {
          // A selected line would be another line after the edit.
          batch(() => {
            clearSpot();
            setText(name, update.view.state.doc.toString());
          });
        }
        followCursor(update);
      });
    };
    const onNumber = (view: EditorView, { from }: { from: number }) => {
      select(view.state.doc.lineAt(from).number);
      return true;
    };
    const extensions = [
      access.of([]),
      basics("Source"),
      lineNumbers({ domEventHandlers: { click: onNumber } }),
      annotations(select),
      bracketMatching(),
      keymap.of(searchKeymap),
      placeholder("Paste VHDL or a netlist here, or drop files on the page."),
      language.of([]),
      colouring,
      scrollingAlone,
      EditorView.updateListener.of(onUpdate),
    ];
    return EditorState.create({ doc: text, extensions });
  }

  readonly #showFile = () => {
    const [file, before] = [files.value[activeFile.value], this.#shown.peek()];
    const isNew = this.#experiment !== opened.value;
    if (!file) return;
    this.#experiment = opened.value;
    if (isNew) this.#states.clear();
    else if (before) this.#states.set(before.name, this.view.state);
    if (isNew || before?.name !== file.name) {
      this.view.setState(this.#states.get(file.name) ?? this.#newState(file));
      this.view.dispatch({ effects: bringIntoSight(this.view.state.selection.main.head) });
    }
    const text = this.view.state.doc.toString();
    if (text !== file.text) {
      const annotations = isolateHistory.of("full");
      this.view.dispatch({
        changes: difference(text, file.text),
        userEvent: "external",
        annotations,
      });
    }
    this.#shown.value = file;
  };

  readonly #colour = () => {
    const looksLikeNetlist = /\.(ben|bench|v|blif)$/i.test(this.#shown.value?.name ?? "");
    const isNetlist = design.value ? design.value.summary.language === "netlist" : looksLikeNetlist;
    const wanted = isNetlist ? netlist : vhdl;
    if (language.get(this.view.state) !== wanted)
      this.view.dispatch({ effects: language.reconfigure(wanted) });
  };

  readonly #lock = () => {
    const isLocked = mode.readonly;
    if (this.#shown.value && this.view.state.readOnly !== isLocked)
      this.view.dispatch({ effects: access.reconfigure(EditorState.readOnly.of(isLocked)) });
  };

  readonly #showProblems = () => {
    const [file, { state }] = [this.#shown.value, this.view];
    if (!file || isChecking.value) return;
    this.view.dispatch(
      setDiagnostics(state, diagnosticsOf(state.doc, file.name, checked.value?.problems ?? [])),
    );
  };

  readonly #showSelection = () => {
    const file = this.#shown.value;
    if (isChecking.value) return;
    const here = (place: Place | null | undefined) =>
      place?.file === activeFile.value && !hasErrors.value ? place.line : undefined;
    const lines = {
      "selected-line": here(spot.value?.place),
      "fault-line": here(faultPlace.value),
    };
    const own = marks.value.filter(({ location }) => location.file === file?.name);
    this.view.dispatch({ effects: showHighlights(this.view.state.doc, lines, own) });
  };

  readonly #showGutter = () => {
    const shown = this.#shown.value ? gutterMarks(activeFile.value) : [];
    // In a task of its own, since a large result gives the page enough to do.
    const timer = setTimeout(() =>
      this.view.dispatch({ effects: showGutter(this.view.state.doc, shown) }),
    );
    return () => clearTimeout(timer);
  };

  readonly #reveal = () => {
    const place = revealed.value;
    if (!place || place.file < 0) return;
    // After the effect that switches files.
    queueMicrotask(() => {
      showFile(place.file);
      const { doc } = this.view.state;
      const anchor = place.column
        ? offsetAt(doc, place.line, place.column)
        : lineAt(doc, place.line).from;
      if (place.column) {
        this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
        // A collapsed source has to open first.
        requestAnimationFrame(() => this.view.focus());
      } else {
        this.view.dispatch({ effects: bringIntoSight(anchor) });
      }
    });
  };
}

// A net that is picked in a view is brought into sight. One that is picked here is in sight
// already.
effect(() => {
  if (spot.value?.place && !spot.value.inEditor) revealed.value = spot.value.place;
});

// So is a fault, however it was picked, and however late its place is known.
let followed = "";
effect(() => {
  const [place, fault] = [faultPlace.value, `${opened.value} ${selection.fault.value ?? ""}`];
  if (!place || fault === followed) return;
  followed = fault;
  revealed.value = place;
});

export default function SourceEditor() {
  const parent = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const editor = parent.current && new Editor(parent.current);
    return () => editor?.destroy();
  }, []);
  return <div class="editor" ref={parent} />;
}
