// The starter engine: the linked module with some functions replaced by a trap, for wasm-opt to
// shrink.
//
// It makes the page's first download small without a second compilation. Whatever it still does, it
// does as the whole engine would; when it traps, the page repeats the request on the whole engine.
// So a poor choice of functions can cost a download, but never change a result.

const [CUSTOM, IMPORT, CODE] = [0, 2, 10];
const FUNCTION_NAMES = 1;
/** No locals, `unreachable`, `end`. */
const TRAP = Uint8Array.of(0, 0x00, 0x0b);
/** The compiler merges equal functions under one of their names, and small ones are often equal. */
const LEAST_BYTES = 250;

class Reader {
  at = 0;

  constructor(/** @type {Uint8Array} */ bytes) {
    this.bytes = bytes;
  }

  number() {
    for (let [value, scale] = [0, 1]; ; scale *= 128) {
      const byte = this.bytes[this.at++] ?? 0;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** Bytes that follow their count. */
  block() {
    const size = this.number();
    return this.bytes.subarray(this.at, (this.at += size));
  }

  text() {
    return new TextDecoder().decode(this.block());
  }

  /** @template T @param {(reader: Reader) => T} item */
  list(item) {
    return Array.from({ length: this.number() }, () => item(this));
  }

  sections() {
    const sections = [];
    while (this.at < this.bytes.length) sections.push({ id: this.number(), body: this.block() });
    return sections;
  }
}

/** @returns {Buffer} */
function numberBytes(/** @type {number} */ value) {
  return value < 128
    ? Buffer.of(value)
    : Buffer.concat([Buffer.of((value & 127) | 128), numberBytes(value >>> 7)]);
}

const withoutHashes = (/** @type {string} */ name) => name.replace(/\[[0-9a-f]{8,}\]/g, "");

const blockBytes = (/** @type {Uint8Array} */ body) => [numberBytes(body.length), body];

/** `module`, with each function whose name `isLeftOut` trapping at once. */
export function withTraps(
  /** @type {Uint8Array} */ module,
  /** @type {(name: string) => boolean} */ isLeftOut,
) {
  const header = module.subarray(0, 8);
  const sections = new Reader(module.subarray(8)).sections();
  const readers = (/** @type {number} */ wanted) =>
    sections.filter(({ id }) => id === wanted).map(({ body }) => new Reader(body));
  const nameSection = readers(CUSTOM).find((reader) => reader.text() === "name");
  const nameList = nameSection?.sections().find(({ id }) => id === FUNCTION_NAMES);
  if (!nameList) throw new Error("the wasm module has no function names");
  const names = new Map(
    new Reader(nameList.body).list((reader) => [reader.number(), withoutHashes(reader.text())]),
  );
  // wasm-bindgen imports nothing but functions.
  const imported = readers(IMPORT)[0]?.number() ?? 0;

  const stubbed = (/** @type {Uint8Array} */ code) => {
    const bodies = new Reader(code).list((reader) => reader.block());
    const kept = bodies.map((body, index) =>
      body.length >= LEAST_BYTES && isLeftOut(names.get(imported + index) ?? "") ? TRAP : body,
    );
    return Buffer.concat([numberBytes(kept.length), ...kept.flatMap(blockBytes)]);
  };
  return Buffer.concat([
    header,
    ...sections.flatMap(({ id, body }) => [
      numberBytes(id),
      ...blockBytes(id === CODE ? stubbed(body) : body),
    ]),
  ]);
}
