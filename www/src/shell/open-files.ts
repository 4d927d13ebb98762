// Where a dropped or chosen file goes, by what is in it.
import type { FileKind, Opened, SourceFile } from "@wasm";
import { Unreadable, freeName, isProject, readProject } from "@/share/snapshot";
import { notify } from "@/state/notices";
import { settings } from "@/state/settings";
import { editSource, files } from "@/state/source";
import { mode } from "./mode";
import { readFiles } from "./read-files";
import { plugins } from "./registry";
import { openExperiment } from "./session";

function receiverOf(kind: FileKind): ((file: SourceFile) => void | Promise<void>) | undefined {
  if (kind !== "fault-list") return plugins.map((plugin) => plugin.opens?.[kind]).find(Boolean);
  return (file) => {
    settings.faultList.value = file;
    notify({
      tone: "info",
      message: `${file.name} is now the fault list. Options takes it away again.`,
    });
  };
}

function openDesign(opened: Opened[]) {
  const project = opened.find(({ file }) => isProject(file.text));
  const own: SourceFile[] = [];
  for (const { file } of opened) own.push({ ...file, name: freeName(file.name, own) });
  try {
    openExperiment(project ? readProject(project.file.text) : { files: own, state: {} }, {
      from: "files",
    });
  } catch (thrown) {
    if (!(thrown instanceof Unreadable)) throw thrown;
    notify({ tone: "error", message: thrown.message });
  }
}

/** Design files start a new experiment or, with `adding`, join this one. */
export async function openFiles(chosen: File[], adding = false) {
  if (mode.readonly) return;
  const opened = await readFiles(chosen);
  const design = opened.filter(({ kind, file }) => isProject(file.text) || !receiverOf(kind));
  if (design.length > 0 && adding) {
    const names = design.map(({ file }) => file.name);
    const verb = files.peek().some(({ name }) => names.includes(name)) ? "Updated" : "Added";
    editSource(
      design.map(({ file }) => file),
      `${verb} ${names.join(", ")}.`,
    );
  } else if (design.length > 0) {
    openDesign(design);
  }
  for (const other of opened.filter((file) => !design.includes(file)))
    await receiverOf(other.kind)?.(other.file);
}
