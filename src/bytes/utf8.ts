const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/**
 * This byte never occurs in UTF-8. It replaces undecodable input, so that the parser rejects it.
 */
export const INVALID_BYTE = 0xff;

export function decode(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return decoder.decode(end - start === bytes.length ? bytes : bytes.subarray(start, end));
}

export function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

/** The length of the well-formed character at `at`, or 0 if there is none (RFC 3629, section 4). */
export function characterLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at]!;
  if (lead < 0x80) return 1;
  const second = bytes[at + 1]!;
  if (lead < 0xc2 || lead > 0xf4 || !isContinuation(second)) return 0;
  if (lead < 0xe0) return 2;
  if (!isContinuation(bytes[at + 2]!)) return 0;
  if (lead < 0xf0) {
    return (lead === 0xe0 && second < 0xa0) || (lead === 0xed && second > 0x9f) ? 0 : 3;
  }
  if (!isContinuation(bytes[at + 3]!)) return 0;
  return (lead === 0xf0 && second < 0x90) || (lead === 0xf4 && second > 0x8f) ? 0 : 4;
}

/**
 * Returns the code point at `at`, or -1 if it is malformed or takes four bytes. Three bytes are
 * enough for the punctuation that callers look for.
 */
export function shortCodePoint(bytes: Uint8Array, at: number): number {
  const lead = bytes[at]!;
  const length = characterLength(bytes, at);
  if (length === 1) return lead;
  if (length === 2) return (lead & 0x1f) << 6 | bytes[at + 1]! & 0x3f;
  if (length !== 3) return -1;
  return (lead & 0x0f) << 12 | (bytes[at + 1]! & 0x3f) << 6 | bytes[at + 2]! & 0x3f;
}

/** Counts code points. Each malformed byte counts as one. */
export function countCharacters(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at += characterLength(bytes, at) || 1, count++) {
    for (
      ;
      at + 4 < end && (bytes[at]! | bytes[at + 1]! | bytes[at + 2]! | bytes[at + 3]!) < 0x80;
      at += 4
    ) count += 4;
  }
  return count;
}
