import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { folderWith, project } from "./tools";

/** A fresh folder with `files`, in which what `npm pack` gives is installed. */
export function installed(files: Record<string, string> = {}): string {
  const cwd = folderWith({ "package.json": '{"type": "module"}', ...files });
  execFileSync("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", cwd], {
    cwd: project(""),
  });
  const archive = readdirSync(cwd).find((name) => name.endsWith(".tgz")) ?? "";
  execFileSync("npm", ["install", "--offline", "--no-audit", "--silent", `./${archive}`], { cwd });
  return cwd;
}

export function typeErrors(cwd: string, ...files: string[]): string {
  const options = ["--noEmit", "--strict", "--module", "nodenext", "--target", "es2022", ...files];
  const { status, stdout, stderr } = spawnSync(project("node_modules/.bin/tsc"), options, {
    cwd,
    encoding: "utf8",
  });
  return status === 0 ? "" : `tsc failed: ${stdout}${stderr}`;
}
