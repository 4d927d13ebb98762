// Dropped and chosen files. What deals with them is fetched when the first ones come.
import { problemsOf } from "@/engine/refused";
import { notifyOf } from "@/state/notices";

/** Design files start a new experiment or, with `adding`, join this one. */
export async function openFiles(chosen: (File | FileSystemEntry)[], adding = false) {
  try {
    if (chosen.length > 0) await (await import("./intake")).takeIn(chosen, adding);
  } catch (thrown) {
    notifyOf(problemsOf(thrown));
  }
}

/** To be called while the event lasts: after it, a browser no longer shows what is in a folder. */
export function openDrop({ items }: DataTransfer) {
  const dropped = [...items].flatMap((item) => {
    const entry = item.webkitGetAsEntry();
    return (entry?.isDirectory ? entry : item.getAsFile()) ?? [];
  });
  return openFiles(dropped);
}
