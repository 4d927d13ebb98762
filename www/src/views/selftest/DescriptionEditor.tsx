// The description's text, with its problems underlined.
import { StreamLanguage } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { EditorView, lineNumbers } from "@codemirror/view";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { Problem, SourceFile } from "@wasm";
import { diagnosticsOf } from "@/editor/annotations";
import { basics, difference } from "@/editor/base";
import { colouring } from "@/editor/languages";
import { mode } from "@/shell/mode";

const toml = StreamLanguage.define({
  languageData: { commentTokens: { line: "#" } },
  token(stream) {
    if (stream.sol() && stream.match(/^\[[\w.]+\]/)) return "keyword";
    if (stream.match(/^"[^"]*"(?=\s*=)/)) return "typeName";
    if (stream.match(/^"[^"]*"/) || stream.match(/^\d\w*/)) return "string";
    if (stream.match(/^#(\s.*)?$/)) return "comment";
    if (!stream.match(/^\w+/)) stream.next();
    return null;
  },
});

interface Props {
  file: SourceFile;
  /** Null while the text is being checked. */
  problems: Problem[] | null;
  onEdit: (text: string) => void;
}

export function DescriptionEditor({ file, problems, onEdit }: Props) {
  const parent = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(null);
  const edited = useRef(onEdit);
  edited.current = onEdit;
  useEffect(() => {
    if (!parent.current) return;
    const listener = EditorView.updateListener.of(({ transactions, state }) => {
      const isTyped = transactions.some(
        (change) => change.docChanged && !change.isUserEvent("external"),
      );
      if (isTyped) edited.current(state.doc.toString());
    });
    const extensions = [
      basics("Description", mode.readonly),
      lineNumbers(),
      toml,
      colouring,
      listener,
    ];
    const view = (editor.current = new EditorView({
      parent: parent.current,
      doc: file.text,
      extensions,
    }));
    return () => view.destroy();
  }, []);
  // Before the next key can arrive, so that typing is never undone.
  useLayoutEffect(() => {
    const [shown, text] = [editor.current?.state.doc.toString(), file.text.replace(/\r\n?/g, "\n")];
    if (shown !== undefined && shown !== text) {
      editor.current?.dispatch({ changes: difference(shown, text), userEvent: "external" });
    }
  }, [file.text]);
  useEffect(() => {
    const view = editor.current;
    if (view && problems)
      view.dispatch(setDiagnostics(view.state, diagnosticsOf(view.state.doc, file.name, problems)));
  }, [JSON.stringify(problems)]);
  return <div class="editor frame description" ref={parent} />;
}
