// The link decoder, without a browser.
import { deflateSync } from "fflate";
import { expect, test } from "vitest";
import { DICTIONARY } from "@/share/dictionary";
import { MOST_BYTES, decodeLink, encodeLink, seal } from "@/share/link";
import { type Snapshot, Unreadable, readProject, writeProject } from "@/share/snapshot";
import { example, seeded } from "./support/designs";
import { VERSION_1 } from "./support/links";

const snapshot: Snapshot = {
  files: [{ name: "таймер.vhd", text: example("timer.vhd") }],
  state: {
    setup: { seed: 7, scan: "none" },
    selection: { fault: "ring /0" },
    view: { open: "waveform" },
  },
};
const link = encodeLink(snapshot) ?? "";

const sealed = (bytes: Uint8Array) =>
  seal(deflateSync(bytes, { dictionary: Buffer.from(DICTIONARY) }));

function outcome(fragment: string): Snapshot | string {
  try {
    return decodeLink(fragment);
  } catch (thrown) {
    if (thrown instanceof Unreadable) return thrown.message;
    throw thrown;
  }
}

test("links and project files give back what went in", () => {
  expect(decodeLink(link)).toEqual(snapshot);
  expect(decodeLink(`${link}).`)).toEqual(snapshot);
  expect(readProject(writeProject(snapshot))).toEqual(snapshot);
});

test("a link of version 1 still opens", () => {
  expect(decodeLink(VERSION_1.fragment)).toEqual(VERSION_1.snapshot);
});

test("a design of 100 lines takes under 1,500 characters", () => {
  const text = example("traffic_light.vhd");
  expect(text.trimEnd().split("\n").length).toBeGreaterThanOrEqual(100);
  expect(
    encodeLink({ ...snapshot, files: [{ name: "traffic_light.vhd", text }] })?.length,
  ).toBeLessThan(1450);
});

test("every cut-off link is refused as such, and a newer one as newer", () => {
  for (let length = 0; length < link.length; length++)
    expect(outcome(link.slice(0, length))).toMatch(/cut off/);
  expect(outcome("v2.any~thing")).toMatch(/newer FaultLab/);
  expect(() => readProject('{"faultlab": 2}')).toThrow(/newer FaultLab/);
});

test("a small link cannot inflate without bound", () => {
  expect(outcome(sealed(new Uint8Array(50 * MOST_BYTES).fill(32)))).toMatch(/more than 2 MB/);
});

test("a changed character never gives another design", () => {
  const below = seeded(1);
  for (let round = 0; round < 2000; round++) {
    const at = below(link.length);
    const result = outcome(
      link.slice(0, at) + String.fromCharCode(33 + below(94)) + link.slice(at + 1),
    );
    if (typeof result !== "string") expect(result).toEqual(snapshot);
  }
});

test("mutations behind a valid check sum give a message or a well-formed experiment", () => {
  const below = seeded(2);
  const json = Buffer.from(JSON.stringify(snapshot));
  const packed = deflateSync(json, { dictionary: Buffer.from(DICTIONARY) });
  const mutated = (bytes: Uint8Array) =>
    bytes.map((byte) => (below(bytes.length) < 2 ? below(256) : byte));
  const odd = [
    "null",
    "[]",
    "7",
    '"x"',
    "{}",
    '{"__proto__":{"a":1}}',
    `${"[".repeat(50_000)}${"]".repeat(50_000)}`,
  ];
  const pick = () => odd[below(odd.length)] ?? "";
  const shapes = () => [
    `{"files":${pick()},"state":{}}`,
    `{"files":[{"name":${pick()},"text":${pick()}}],"state":{"__proto__":${pick()},"setup":{"seed":${pick()}}}}`,
  ];
  const rounds = Number(process.env.FUZZ_ROUNDS ?? 600);
  for (let round = 0; round < rounds; round++) {
    const noise = Uint8Array.from({ length: below(200) }, () => below(256));
    for (const fragment of [
      seal(noise),
      seal(mutated(packed)),
      sealed(mutated(json)),
      ...shapes().map((text) => sealed(Buffer.from(text))),
    ]) {
      const result = outcome(fragment);
      if (typeof result !== "string") expect(decodeLink(encodeLink(result) ?? "")).toEqual(result);
    }
  }
  expect(Object.keys(Object.prototype)).toEqual([]);
});
