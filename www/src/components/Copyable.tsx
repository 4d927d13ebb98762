import { useEffect, useState } from "preact/hooks";

export function Copyable({
  label,
  text,
  copyAtOnce,
}: {
  label: string;
  text: string;
  copyAtOnce?: boolean;
}) {
  const [note, setNote] = useState({ text: "", message: "" });
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text);
      setNote({ text, message: "Copied." });
    } catch {
      setNote({ text, message: "Select the text and copy it." });
    }
  };
  useEffect(() => {
    if (copyAtOnce) void copy();
  }, []);
  return (
    <div class="toolbar">
      <input
        type="text"
        class="mono grow"
        aria-label={label}
        readOnly
        value={text}
        onFocus={({ currentTarget }) => currentTarget.select()}
      />
      <button aria-label={`Copy ${label}`} onClick={() => void copy()}>
        Copy
      </button>
      <span class="muted" aria-live="polite">
        {note.text === text && note.message}
      </span>
    </div>
  );
}
