import type { Snapshot } from "./snapshot";

/** How a library starts once the engine has cut it down to its logic, a cell to a line. */
const CONDENSED = "library (cells) {\n/* Only the logic";

/** The files, with only those cells of a library that the rest of the experiment names. */
export function withUsedCells({ files, state }: Snapshot): Snapshot["files"] {
  const isLibrary = ({ text }: { text: string }) => text.startsWith(CONDENSED);
  if (!files.some(isLibrary)) return files;
  const rest = JSON.stringify([files.filter((file) => !isLibrary(file)), state]);
  const isUsed = (line: string) =>
    rest.includes(/^cell \("([\w$]+)"\) \{ .*\}$/.exec(line)?.[1] ?? "");
  return files.map((file) =>
    isLibrary(file) ? { ...file, text: file.text.split("\n").filter(isUsed).join("\n") } : file,
  );
}
