// The starter engine: the linked module with a trap in place of each function that a rehearsal of
// the first results does not call, for wasm-opt to shrink.
//
// It makes the page's first download small without a second compilation. Whatever it still does, it
// does as the whole engine would; when it traps, the page repeats the request on the whole engine.
// So a poor choice of functions can cost a download, but never change a result.

const CODE = 10;
const [I32_CONST, I32_STORE8] = [0x41, 0x3a];
/** No locals, `unreachable`, `end`. */
const TRAP = Uint8Array.of(0, 0x00, 0x0b);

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

const blockBytes = (/** @type {Uint8Array} */ body) => [numberBytes(body.length), body];

/** `module` with the body of each function changed. */
function withBodies(
  /** @type {Uint8Array} */ module,
  /** @type {(body: Uint8Array, index: number) => Uint8Array} */ change,
) {
  const changed = (/** @type {Uint8Array} */ code) => {
    const bodies = new Reader(code).list((reader) => reader.block()).map(change);
    return Buffer.concat([numberBytes(bodies.length), ...bodies.flatMap(blockBytes)]);
  };
  const sections = new Reader(module.subarray(8)).sections();
  return Buffer.concat([
    module.subarray(0, 8),
    ...sections.flatMap(({ id, body }) => [
      numberBytes(id),
      ...blockBytes(id === CODE ? changed(body) : body),
    ]),
  ]);
}

/**
 * `module` with functions that each set the byte at their own index. Memory starts with the far end
 * of the stack, which no rehearsal reaches.
 */
export const withMarks = (/** @type {Uint8Array} */ module) =>
  withBodies(module, (body, index) => {
    const locals = new Reader(body);
    locals.list((reader) => [reader.number(), reader.number()]);
    const mark = [I32_CONST, 0, I32_CONST, 1, I32_STORE8, 0, ...numberBytes(index)];
    return Buffer.concat([
      body.subarray(0, locals.at),
      Buffer.from(mark),
      body.subarray(locals.at),
    ]);
  });

/** `module`, with each function trapping at once that has not left its mark in `memory`. */
export const withTraps = (/** @type {Uint8Array} */ module, /** @type {Uint8Array} */ memory) =>
  withBodies(module, (body, index) => (memory[index] ? body : TRAP));
