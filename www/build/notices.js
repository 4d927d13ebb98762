// The licences of the Rust crates and npm packages that the site, the single file and the npm
// package carry.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";
import { root } from "./shared.js";

/**
 * @typedef {{ title: string, licence: string, authors: string, sources: string[], folder?: string }} Library
 * @typedef {{ id: string, name: string, version: string, license: string | null, authors: string[],
 *   repository: string | null, manifest_path: string, targets: { kind: string[] }[] }} Crate
 * @typedef {{ id: string, deps: { pkg: string, dep_kinds: { kind: string | null }[] }[] }} CrateNode
 * @typedef {{ name: string, version: string, license?: string, dependencies?: Record<string, string> }} Manifest
 */

const read = (/** @type {string[]} */ ...path) => readFileSync(join(...path), "utf8");
const parse = (/** @type {string} */ json) => /** @type {unknown} */ (JSON.parse(json));

/** @type {Library} */
const STANDARD_LIBRARY = {
  title: "Rust's standard library",
  licence: "MIT OR Apache-2.0",
  authors: "The Rust Project Contributors",
  sources: ["https://github.com/rust-lang/rust"],
};

/** What the engine links. Macros and build scripts run only in the compiler. @returns {Library[]} */
function crates() {
  const command =
    "metadata --locked --format-version 1 --no-default-features --filter-platform wasm32-unknown-unknown";
  const json = execFileSync("cargo", command.split(" "), {
    cwd: root,
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  const { packages, resolve } =
    /** @type {{ packages: Crate[], resolve: { root: string, nodes: CrateNode[] } }} */ (
      parse(json)
    );
  const macros = packages
    .filter(({ targets }) => targets[0]?.kind.includes("proc-macro"))
    .map(({ id }) => id);
  const linked = new Set([resolve.root]);
  for (const id of linked) {
    for (const { pkg, dep_kinds } of resolve.nodes.find((node) => node.id === id)?.deps ?? []) {
      if (dep_kinds.some(({ kind }) => kind === null) && !macros.includes(pkg)) linked.add(pkg);
    }
  }
  linked.delete(resolve.root);
  return packages
    .filter(({ id }) => linked.has(id))
    .map(({ name, version, license, authors, repository, manifest_path }) => ({
      title: `${name} ${version}`,
      licence: license ?? "",
      authors: authors.join(", ").replace(/ <.*?>/g, "") || `the authors of ${name}`,
      sources: [`https://crates.io/crates/${name}/${version}`, ...(repository ? [repository] : [])],
      folder: dirname(manifest_path),
    }));
}

/** What the page imports, and what those depend on, since some carry it inside their own files. @returns {Library[]} */
function npmPackages() {
  const source = join(root, "www/src");
  const files = readdirSync(source, { recursive: true, encoding: "utf8" }).filter((file) =>
    /\.tsx?$/.test(file),
  );
  const imports = files.flatMap((file) => ts.preProcessFile(read(source, file)).importedFiles);
  const names = imports.flatMap(
    ({ fileName }) => /^(@[\w-]+\/)?\w[\w.-]*/.exec(fileName)?.[0] ?? [],
  );
  /** Where Node finds `name` from `folder`. An alias such as `@examples/` is nowhere. */
  const locate = (/** @type {string} */ name, /** @type {string} */ folder) =>
    [folder, root]
      .map((base) => join(base, "node_modules", name))
      .filter(existsSync)
      .slice(0, 1);

  const folders = new Set(names.flatMap((name) => locate(name, root)));
  const libraries = [];
  for (const folder of folders) {
    const { name, version, license, dependencies } = /** @type {Manifest} */ (
      parse(read(folder, "package.json"))
    );
    for (const found of Object.keys(dependencies ?? {}).flatMap((other) => locate(other, folder)))
      folders.add(found);
    libraries.push({
      title: `${name} ${version}`,
      licence: license ?? "",
      authors: `the authors of ${name}`,
      sources: [`https://www.npmjs.com/package/${name}/v/${version}`],
      folder,
    });
  }
  return libraries.sort((a, b) => a.title.localeCompare(b.title, "en"));
}

/** Some keep them in a folder of that name. */
function licenceFiles(/** @type {string} */ folder) {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => /^(licen[cs]e|copy(ing|right)|notice)/i.test(name))
    .flatMap((entry) =>
      entry.isDirectory()
        ? readdirSync(join(folder, entry.name)).map((name) => join(entry.name, name))
        : entry.name,
    );
}

/**
 * The library's own licence files or, if it was published without any, what its licence's name
 * stands for.
 */
function textsOf(/** @type {Library} */ { title, licence, authors, folder = "" }) {
  const names = folder ? licenceFiles(folder) : [];
  const mayChooseMit = /\bMIT\b(?!-)/.test(licence) && !licence.includes(" AND ");
  const choosesMit = mayChooseMit && names.some((name) => /mit/i.test(name));
  const texts = names
    .filter((name) => !(choosesMit && /apache/i.test(name)))
    .map((name) => read(folder, name));
  if (texts.length > 0) return texts;
  if (mayChooseMit)
    return [read(root, "LICENSE-MIT").replace(/^Copyright.*/m, () => `Copyright (c) ${authors}`)];
  if (licence === "MPL-2.0")
    return [`By ${authors}. The Mozilla Public License 2.0 is at https://mozilla.org/MPL/2.0/.`];
  throw new Error(
    `${title} has no licence file, and www/build/notices.js has no text for "${licence}"`,
  );
}

/** The notices, as Markdown that also reads well as plain text. */
export function notices() {
  /** Many libraries have the same text, which is then given once. @type {Map<string, string>} */
  const holders = new Map();
  const section = (/** @type {Library} */ library) => {
    const { title, licence, sources } = library;
    const texts = textsOf(library).map((raw) => {
      const text = raw.replaceAll("\r", "").trim();
      if (holders.has(text))
        return `The licence's text is that of ${holders.get(text) ?? ""}, above.`;
      holders.set(text, title);
      return text.replace(/^(?=.)/gm, "    ");
    });
    return [`### ${title} (${licence})`, `Source: ${sources.join(" and ")}`, ...texts].join("\n\n");
  };
  const engine = [STANDARD_LIBRARY, ...crates()];
  const isMpl = (/** @type {Library} */ { licence }) => licence.includes("MPL-2.0");
  const parts = [
    "# Licences",
    "FaultLab is under the MIT or the Apache 2.0 licence, at your choice. It carries the libraries below, unchanged.",
    read(root, "LICENSE-MIT")
      .trim()
      .replace(/^(?=.)/gm, "    "),
    "## Rust crates under the Mozilla Public License 2.0",
    "You can get their source code, under that licence, at the addresses given.",
    ...engine.filter(isMpl).map(section),
    "## Other Rust crates",
    ...engine.filter((library) => !isMpl(library)).map(section),
    "## npm packages",
    ...npmPackages().map(section),
  ];
  return `${parts.join("\n\n")}\n`;
}
