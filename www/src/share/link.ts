// An experiment as a URL fragment: `v1.`, then base64url of deflated JSON followed by three check
// bytes.
import { Inflate, deflateSync } from "fflate";
import { DICTIONARY } from "./dictionary";
import { type Snapshot, Unreadable, VERSION, parseJson, readSnapshot, tooNew } from "./snapshot";
import { withUsedCells } from "./used-cells";

/** The most that a link may inflate to. */
export const MOST_BYTES = 2_000_000;
const CHECK_BYTES = 3;
/**
 * Deflate expands at most about a thousandfold, so the limit is tested at least every quarter
 * megabyte.
 */
const PIECE = 256;

const dictionary = new TextEncoder().encode(DICTIONARY);

/** FNV-1a. Without it, one wrong character could turn a link into another design. */
function checkBytes(bytes: Uint8Array): number[] {
  const hash = bytes.reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return [hash >>> 24, (hash >>> 16) & 255, (hash ^ (hash >>> 8)) & 255];
}

/** Deflated bytes as a fragment. */
export function seal(packed: Uint8Array): string {
  const binary = Array.from([...packed, ...checkBytes(packed)], (byte) =>
    String.fromCharCode(byte),
  ).join("");
  return `v${VERSION}.${btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Plain data in the form of a fragment, or null if its JSON is longer than `most`. */
export function packJson(data: unknown, most: number): string | null {
  const json = new TextEncoder().encode(JSON.stringify(data));
  if (json.length > most) return null;
  return seal(deflateSync(json, { level: json.length < 100_000 ? 9 : 3, dictionary }));
}

/** The fragment, without `#`, or null if the experiment is too large for any link. */
export const encodeLink = (snapshot: Snapshot) =>
  packJson({ files: withUsedCells(snapshot), state: snapshot.state }, MOST_BYTES);

const damaged = () =>
  new Unreadable(
    "This link is cut off or damaged. Copy the whole of it, or ask for a project file instead.",
  );

const tooLarge = () =>
  new Unreadable(
    "This link unpacks to more than 2 MB, so it was not opened. Ask for a project file.",
  );

function inflate(packed: Uint8Array, most: number): string {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  let [text, size] = ["", 0];
  const inflater = new Inflate({ dictionary }, (piece, isLast) => {
    size += piece.length;
    if (size > most) throw tooLarge();
    text += decoder.decode(piece, { stream: !isLast });
  });
  for (let at = 0; at < packed.length; at += PIECE) {
    inflater.push(packed.subarray(at, at + PIECE), at + PIECE >= packed.length);
  }
  return text;
}

/** Throws only `Unreadable`. */
export function unpackJson(fragment: string, most: number): unknown {
  if (fragment.length > most) throw tooLarge();
  // Mail and chat programs leave the sentence's punctuation on a link.
  const [, version, body = ""] = /^v(\d+)\.([\w-]*)[.,;:!?)>\]]*$/.exec(fragment) ?? [];
  if (Number(/^v(\d+)\./.exec(fragment)?.[1]) > VERSION) throw tooNew("link");
  if (version !== "1") throw damaged();
  try {
    const bytes = Uint8Array.from(atob(body.replaceAll("-", "+").replaceAll("_", "/")), (char) =>
      char.charCodeAt(0),
    );
    const packed = bytes.subarray(0, -CHECK_BYTES);
    const isWhole = checkBytes(packed).every(
      (byte, index) => byte === bytes[packed.length + index],
    );
    if (isWhole) return parseJson(inflate(packed, most));
  } catch (thrown) {
    if (thrown instanceof Unreadable) throw thrown;
  }
  throw damaged();
}

/** Throws only `Unreadable`. */
export function decodeLink(fragment: string): Snapshot {
  const snapshot = readSnapshot(unpackJson(fragment, MOST_BYTES));
  if (!snapshot) throw damaged();
  return { files: snapshot.files, state: snapshot.state };
}
