/** Ruby's `=begin`, `=end` and `__END__`, which count only in column 1. */

import { EQUALS, hasText, SPACE, UNDERSCORE } from "../bytes/ascii.ts";
import { isLineEnd } from "../input/lines.ts";
import { skipSpaces } from "../parser/characters.ts";
import { type CurrentLine, MARGIN } from "./current_line.ts";

export type LineMark = "=begin" | "=end" | "__END__";

/** The mark at `start`, which is in column 1. It is "unknown" until enough of the line has arrived. */
export function markAt(line: CurrentLine, start: number): LineMark | "unknown" | undefined {
  const { bytes } = line;
  if (bytes[start] !== EQUALS && bytes[start] !== UNDERSCORE) return;
  if (line.lacks(start)) return "unknown";
  for (const mark of ["=begin", "=end"] as const) {
    if (hasText(bytes, start, mark) && bytes[start + mark.length]! <= SPACE) return mark;
  }
  if (!hasText(bytes, start, "__END__")) return;
  const end = skipSpaces(bytes, start + "__END__".length);
  return end - start < MARGIN && isLineEnd(bytes[end]!) ? "__END__" : undefined;
}
