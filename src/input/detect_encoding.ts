/** Detects the encoding of a stream from its first bytes. */

/** In a signature, this matches any ASCII character that text can start with. */
const TEXT = -1;

type Signature = readonly [encoding: string, start: readonly number[]];

const BYTE_ORDER_MARKS: readonly Signature[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

const ALL_SIGNATURES: readonly Signature[] = [
  ...BYTE_ORDER_MARKS,
  ["utf-16le", [TEXT, 0, TEXT, 0]],
  ["utf-16be", [0, TEXT, 0, TEXT]],
  ["utf-32le", [TEXT, 0, 0, 0, TEXT, 0, 0, 0]],
  ["utf-32be", [0, 0, 0, TEXT, 0, 0, 0, TEXT]],
];

function fits(byte: number, expected: number): boolean {
  return expected === TEXT ? byte >= 0x09 && byte < 0x7f : byte === expected;
}

/**
 * The encoding of a stream that starts with `head`, or `undefined` while more bytes could change
 * the answer. A byte order mark outranks the `named` encoding, as it does in browsers.
 */
export function detectEncoding(
  head: Uint8Array,
  last: boolean,
  named?: string,
): string | undefined {
  for (const [encoding, start] of named ? BYTE_ORDER_MARKS : ALL_SIGNATURES) {
    if (!start.every((expected, i) => i >= head.length || fits(head[i]!, expected))) continue;
    if (head.length >= start.length) return encoding;
    if (!last) return undefined;
  }
  return named ?? "utf-8";
}
