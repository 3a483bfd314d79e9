import { ESCAPE, OPEN_BRACKET, OPEN_PAREN } from "../../bytes/ascii.ts";
import type { CurrentLine } from "../current_line.ts";

/** Where the terminal code at `at` ends, or `at` if none starts there (ECMA-48, section 5.4). */
function skipCode(bytes: Uint8Array, at: number, end: number): number {
  const introducer = bytes[at + 1];
  // `tput sgr0` starts with ESC ( B.
  if (introducer !== OPEN_BRACKET && introducer !== OPEN_PAREN) return at;
  let last = at + 2;
  while (last < end && bytes[last]! >= 0x30 && bytes[last]! <= 0x3f) last++;
  return last < end && bytes[last]! >= 0x40 && bytes[last]! <= 0x7e ? last + 1 : at;
}

/** Removes the codes from `start` on in place, and returns whether there were any. */
export function stripColours(line: CurrentLine, start: number): boolean {
  const { bytes, end } = line;
  let kept = start;
  for (let at = start; at < end;) {
    const next = bytes[at] === ESCAPE ? skipCode(bytes, at, end) : at;
    if (next > at) at = next;
    else bytes[kept++] = bytes[at++]!;
  }
  if (kept < end) line.shortenTo(kept);
  return kept < end;
}
