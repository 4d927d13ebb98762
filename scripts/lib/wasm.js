// What building and testing the wasm module share: its settings, and a compiler that has the
// target.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse } from "smol-toml";

export const root = resolve(import.meta.dirname, "../..");
export const TRIPLE = "wasm32-unknown-unknown";

/**
 * @typedef {{ "out-dir": string, "out-name": string, "target-dir": string,
 *   "default-features": boolean, features: string[], rustflags: string[] }} Build
 * @typedef {{ designs: string[] }} Starter
 * @typedef {{ cargo: string[], optimised?: string[], "wasm-opt"?: string[] }} Profile
 */
export const settings =
  /** @type {{ build: Build, starter: Starter, profile: Record<"release" | "quick", Profile> }} */ (
    /** @type {unknown} */ (parse(readFileSync(join(root, "wasm-pack.toml"), "utf8")))
  );

/** Runs a program in the checkout, and ends this one if it fails. */
export function run(/** @type {string} */ program, /** @type {string[]} */ args, env = {}) {
  const { status, error } = spawnSync(program, args, {
    cwd: root,
    stdio: "inherit",
    env: { ...process.env, ...env },
  });
  if (error) console.error(`Cannot run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const rustc = (/** @type {string} */ what) =>
  execFileSync("rustc", ["--print", what], { encoding: "utf8" }).trim();

/** Debian's compiler builds the standard library itself, and borrows rustup's linker. */
function toolchain() {
  const libraries = join(rustc("sysroot"), "lib/rustlib");
  if (existsSync(join(libraries, TRIPLE))) return { program: "cargo", env: {} };
  const env = {
    RUSTC: "/usr/bin/rustc",
    RUSTC_BOOTSTRAP: "1",
    CARGO_UNSTABLE_BUILD_STD: "std,panic_abort",
    // Not the default ones: backtraces need two large crates, and do nothing in wasm.
    CARGO_UNSTABLE_BUILD_STD_FEATURES: "compiler-builtins-mem",
    CARGO_UNSTABLE_PANIC_ABORT_TESTS: "true",
    CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: join(
      libraries,
      rustc("host-tuple"),
      "bin/rust-lld",
    ),
  };
  return { program: "/usr/bin/cargo", env };
}

/** Runs a Cargo command for the wasm target. */
export function cargo(
  /** @type {string[]} */ command,
  /** @type {"release" | "quick"} */ profile,
  more = {},
) {
  const { build } = settings;
  const { program, env } = toolchain();
  const { cargo: overrides, optimised = [] } = settings.profile[profile];
  const all = [...overrides, ...optimised.map((name) => `package.${name}.opt-level=1`)];
  const args = [
    ...["--locked", "--target", TRIPLE, "--target-dir", build["target-dir"], "--profile", profile],
    ...(build["default-features"] ? [] : ["--no-default-features"]),
    ...build.features.flatMap((feature) => ["--features", feature]),
    ...all.flatMap((setting) => ["--config", `profile.${profile}.${setting}`]),
  ];
  // The command's own options come last, so that they prevail.
  run(program, [...command.slice(0, 1), ...args, ...command.slice(1)], {
    ...env,
    RUSTFLAGS: build.rustflags.join(" "),
    ...more,
  });
}

/** The program of scripts/bindgen: MODULE FOLDER NAME [--no-start | --no-names]. */
export const BINDGEN = join(root, "target/bindgen/debug/faultlab-bindgen");

export const buildBindgen = () => run(join(root, "scripts/bindgen/build"), []);
