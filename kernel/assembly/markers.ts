/**
 * Finds the instruction in a line of a log, where that is plain to see. For all else it gives
 * `STOP`, and the reader in `src/readers` looks at the line.
 */

import { findDoubtInArguments } from "../../src/readers/logs/doubts.ts";
import type { Tape } from "../../src/tape/tape.ts";
import { byteAt, CASE_BIT, COLON, isLineEnd, LOWER_A, OPEN_BRACE, SPACE, TAB } from "./ascii";
import { skipSpaces, STOP } from "./fast_lane";
import {
  ARGUMENTS_AFTER,
  FIRST_HASH,
  HASH_AFTER,
  MARKER_START,
  NO_MARKER,
  TOKEN,
  WORD,
} from "./layout";
import { findStop, mayBeWrapped } from "./search";

const KEYWORD_LENGTH = 8;

let marking: u32 = NO_MARKER;
let length: usize = 0;
let distance: usize = 0;

/** Its text has been put at `MARKER_START`, and has no control bytes. */
export function setMarker(newMarking: u32, newLength: usize, newDistance: usize): void {
  marking = newMarking;
  length = newLength;
  distance = newDistance;
}

/** Where the instruction of the line at `start` begins, or where the line ends if it has none. */
export function findInstruction(start: usize): usize {
  if (marking == NO_MARKER) return skipSpaces(start);
  if (mayBeWrapped(start)) return STOP;
  const at = findMarker(start);
  if (byteAt(at) < SPACE) return isLineEnd(byteAt(at)) ? at : STOP;
  if (marking == FIRST_HASH) return byteAt(at) == OPEN_BRACE ? at : STOP;
  if (marking == WORD) return isKeyword(start, at) ? at : STOP;
  const first = skipSpaces(at + length);
  const isPlain = marking == HASH_AFTER ? byteAt(first) == OPEN_BRACE : byteAt(first) > SPACE;
  return isPlain ? first : STOP;
}

/** Whether the reader would make the same of the line as its plain parse, and without a word. */
export function isPlainlyMeant(tape: Tape, expands: bool): bool {
  if (marking == ARGUMENTS_AFTER) return findDoubtInArguments(tape, expands).length == 0;
  return (marking != FIRST_HASH && marking != HASH_AFTER) || tape.next(TOKEN / 4) == tape.next(0);
}

/** Stops at the marker, at what may start a hash if there is none, or at a control byte other than a tab. */
function findMarker(at: usize): usize {
  const first = byteAt(MARKER_START);
  const last = byteAt(MARKER_START + distance);
  while (true) {
    at = findStop(at, first, last, distance);
    if (byteAt(at) < SPACE ? byteAt(at) != TAB : marking == FIRST_HASH || hasMarker(at)) return at;
    at++;
  }
}

/** Only the keyword counts in any case. */
function hasMarker(at: usize): bool {
  const caseBit = marking == WORD ? CASE_BIT : 0;
  for (let i: usize = 0; i < length; i++) {
    if ((byteAt(at + i) | caseBit) != byteAt(MARKER_START + i)) return false;
  }
  return true;
}

function isKeyword(lineStart: usize, at: usize): bool {
  const argument = at + KEYWORD_LENGTH + 1;
  const isSymbol = byteAt(argument) == COLON && (byteAt(argument + 1) | CASE_BIT) - LOWER_A < 26;
  return (at == lineStart || byteAt(at - 1) == SPACE) &&
    (isSymbol || byteAt(argument) == OPEN_BRACE);
}
