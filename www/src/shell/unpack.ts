// Folders and zip archives as plain files, each with its path as its name.
import { type UnzipFileInfo, unzipSync } from "fflate";
import { MOST_MEGABYTES } from "./read-files";

/** What became of a file, in words that follow its name. */
export interface Fate {
  name: string;
  text: string;
}

export interface Unpacked {
  files: File[];
  leftOut: Fate[];
}

const MOST_FILES = 5000;
const MOST_UNPACKED_MEGABYTES = 256;
/** A class's hand-ins come as zips in a zip. */
const MOST_NESTING = 2;
/** The part of a path that a tool keeps for itself, such as `.git`. */
const HIDDEN = /^(?:.*?\/)??(?:\.[^/.][^/]*|__MACOSX|node_modules)(?=\/|$)/;
/** Zips that are documents. */
const OFFICE = /\.(xlsx|docx|pptx|od[stp]|jar)$/i;

const renamed = (file: File, name: string) => (file.name === name ? file : new File([file], name));

class Unpacker implements Unpacked {
  readonly files: File[] = [];
  readonly leftOut: Fate[] = [];
  readonly #told = new Set<string>();
  #count = 0;
  #bytes = 0;

  #leaveOut(name: string, reason: string) {
    if (!this.#told.has(name)) this.leftOut.push({ name, text: `was left out: ${reason}` });
    this.#told.add(name);
    return false;
  }

  #admits(path: string): boolean {
    const hidden = HIDDEN.exec(path)?.[0];
    if (hidden) return this.#leaveOut(hidden, "it is hidden, or belongs to a tool");
    if (this.#count++ < MOST_FILES) return true;
    return this.#leaveOut("The rest", `there are more than ${MOST_FILES} files`);
  }

  async add(item: File | FileSystemEntry) {
    if (!(item instanceof File)) await this.#walk(item, item.name);
    else if (!item.webkitRelativePath) await this.#take(item, 0);
    else if (this.#admits(item.webkitRelativePath))
      await this.#take(renamed(item, item.webkitRelativePath), 0);
  }

  async #walk(entry: FileSystemEntry, path: string) {
    try {
      if (entry.isFile) {
        const file = await new Promise<File>((resolve, reject) => {
          (entry as FileSystemFileEntry).file(resolve, reject);
        });
        await this.#take(renamed(file, path), 0);
        return;
      }
      const reader = (entry as FileSystemDirectoryEntry).createReader();
      const children: FileSystemEntry[] = [];
      // A folder is listed a hundred entries at a time.
      for (let count = -1; count < children.length;) {
        count = children.length;
        children.push(...(await new Promise<FileSystemEntry[]>(reader.readEntries.bind(reader))));
      }
      for (const child of children.sort((a, b) => (a.name < b.name ? -1 : 1))) {
        const inner = `${path}/${child.name}`;
        if (this.#admits(inner)) await this.#walk(child, inner);
      }
    } catch {
      this.#leaveOut(path, "it cannot be read");
    }
  }

  async #take(file: File, nesting: number) {
    const start = await file
      .slice(0, 4)
      .text()
      .catch(() => "");
    const isZip = ["PK\x03\x04", "PK\x05\x06"].includes(start) && !OFFICE.test(file.name);
    if (!isZip) this.files.push(file);
    else if (nesting >= MOST_NESTING) this.#leaveOut(file.name, "it is a zip within zips");
    else if (file.size > MOST_UNPACKED_MEGABYTES << 20)
      this.#leaveOut(file.name, `it is larger than ${MOST_UNPACKED_MEGABYTES} MB`);
    else await this.#unzip(file, nesting);
  }

  #fits(path: string, size: number): boolean {
    if (size > MOST_MEGABYTES << 20)
      return this.#leaveOut(path, `it is larger than ${MOST_MEGABYTES} MB`);
    if (this.#bytes + size > MOST_UNPACKED_MEGABYTES << 20)
      return this.#leaveOut(path, `the whole unpacks to more than ${MOST_UNPACKED_MEGABYTES} MB`);
    this.#bytes += size;
    return true;
  }

  async #unzip(zip: File, nesting: number) {
    const entries: UnzipFileInfo[] = [];
    let bytes: Uint8Array;
    try {
      bytes = new Uint8Array(await zip.arrayBuffer());
      unzipSync(bytes, { filter: (entry) => !entries.push(entry) });
    } catch {
      this.#leaveOut(zip.name, "this zip archive is cut off or damaged");
      return;
    }
    if (entries.length === 0) this.#leaveOut(zip.name, "this zip archive is empty");
    // A password hides the contents and not the names. The first entry's flags tell of one.
    else if ((bytes[6] ?? 0) & 1) {
      this.#leaveOut(zip.name, "this zip archive has a password; unpack it yourself");
      return;
    }
    const pathOf = ({ name }: UnzipFileInfo) =>
      (nesting > 0 || zip.name.includes("/") ? `${zip.name}/` : "") + name.replaceAll("\\", "/");
    const wanted = entries.filter((entry) => {
      const path = pathOf(entry);
      return !path.endsWith("/") && this.#admits(path) && this.#fits(path, entry.originalSize);
    });
    const inflate = (some: UnzipFileInfo[]) => {
      const names = new Set(some.map(({ name }) => name));
      try {
        return unzipSync(bytes, { filter: ({ name }) => names.delete(name) });
      } catch {
        return undefined;
      }
    };
    const all = inflate(wanted);
    for (const entry of wanted) {
      // One damaged entry does not take the others with it.
      const content = (all ?? inflate([entry]))?.[entry.name];
      if (content) await this.#take(new File([content], pathOf(entry)), nesting + 1);
      else this.#leaveOut(pathOf(entry), "it is damaged, or packed in an unusual way");
    }
  }
}

export async function unpack(items: (File | FileSystemEntry)[]): Promise<Unpacked> {
  const unpacker = new Unpacker();
  for (const item of items) await unpacker.add(item);
  return { files: unpacker.files, leftOut: unpacker.leftOut };
}
