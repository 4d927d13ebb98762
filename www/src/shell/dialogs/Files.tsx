import { batch } from "@preact/signals";
import type { SourceFile } from "@wasm";
import { saveFile } from "@/components/Download";
import { TextField } from "@/components/fields";
import { freeName } from "@/share/snapshot";
import { files, removeFile, showFile } from "@/state/source";
import { Dialog, closeDialog } from "../Dialog";
import { openFiles } from "../open-files";
import { pickFiles, pickFolder } from "../read-files";

function Row({ file }: { file: SourceFile }) {
  const name = {
    get value() {
      return file.name;
    },
    set value(typed) {
      const free = freeName(
        typed.trim() || file.name,
        files.value.filter((other) => other !== file),
      );
      files.value = files.value.map((other) => (other === file ? { ...file, name: free } : other));
    },
  };
  return (
    <li class="toolbar">
      <TextField label="Name" of={name} />
      <button
        class="download"
        aria-label={`Save ${file.name}`}
        onClick={() => saveFile(file.name, file.text)}
      >
        Save
      </button>
      <button
        aria-label={`Remove ${file.name}`}
        disabled={files.value.length === 1}
        onClick={() => removeFile(file.name)}
      >
        Remove
      </button>
    </li>
  );
}

export default function Files() {
  const create = () => {
    batch(() => {
      files.value = [...files.value, { name: freeName("new.vhd", files.value), text: "" }];
      showFile(files.value.length - 1);
      closeDialog();
    });
  };
  return (
    <Dialog title="The design's files">
      <ul class="stack">
        {files.value.map((file, index) => (
          <Row key={index} file={file} />
        ))}
      </ul>
      <div class="toolbar">
        <button onClick={create}>New file</button>
        <button onClick={() => void pickFiles(true).then((chosen) => openFiles(chosen, true))}>
          Add from disk…
        </button>
        <button onClick={() => void pickFolder().then((chosen) => openFiles(chosen, true))}>
          Add a folder…
        </button>
        <span class="muted">Their order does not matter.</span>
      </div>
    </Dialog>
  );
}
