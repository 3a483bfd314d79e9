import { copyWords } from "../bytes/packed_text.ts";
import { DROPPED, Field, Kind, type Tape } from "./tape.ts";
import { copyLines } from "./token_lines.ts";

/** Appends a token of `source` and its contents to `tape`, and returns the copied token. */
export function copyToEnd(tape: Tape, source: Tape, token: number, outer: number): number {
  const copy = tape.end;
  const length = source.next(token) - token;
  // A copy within one tape can share the text of the original.
  const [textShift, wordCount] = source === tape ? [0, 0] : [tape.wordCount, source.wordCount];
  tape.resize(copy + length, tape.wordCount + wordCount);
  copyWords(tape.words, textShift, source.words, 0, wordCount);
  copyWords(tape.tokens, copy, source.tokens, token, length);
  if (source === tape && tape.lines) copyLines(tape.lines, token, token + length, copy);
  const { tokens } = tape;
  for (let at = copy; at < tape.end; at += Field.SIZE) {
    if (tape.next(at) !== DROPPED) tape.setNext(at, tape.next(at) + copy - token);
    if (tape.kind(at) < Kind.HASH) tokens[at + Field.TEXT]! += textShift;
    else tokens[at + Field.OUTER] = at === copy ? outer : tape.outer(at) + copy - token;
  }
  return copy;
}
