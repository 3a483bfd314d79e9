/**
 * A batch holds instructions as they are after parsing and unwrapping, so that a worker has nothing
 * to reject and needs none of a sender's flags. Each token starts with its `Kind`, in one byte.
 *
 *     batch       = instruction…
 *     instruction = record… END
 *     record      = kind, the scalars that are its keys, CLOSE, and a value unless it is a removal
 *     value       = scalar | IGNORED | kind value… CLOSE
 *     scalar      = kind, length, and the text as JSON spells it
 *
 * A length is one byte, or `LONG` and four more, little-endian.
 */

export const CLOSE = 254;
export const END = 255;
export const LONG = 255;

/** FNV-1a of a top-level key as JSON spells it, with its weak low bits stirred. */
export function partitionOf(
  words: Int32Array,
  text: number,
  length: number,
  count: number,
): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < length; i++) {
    hash = Math.imul(hash ^ (words[text + (i >>> 2)]! >>> i * 8 & 0xff), 0x01000193);
  }
  return ((hash ^ hash >>> 16) >>> 0) % count;
}
