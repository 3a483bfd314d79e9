/**
 * Finds the instruction in a line of a log, in the simple cases. Otherwise it returns `STOP`, and
 * the reader in `src/readers` handles the line.
 */

import { findAmbiguityInArguments } from "../../src/readers/logs/ambiguities.ts";
import type { Tape } from "../../src/tape/tape.ts";
import { byteAt, isLineEnd } from "./ascii";
import { skipSpaces, STOP } from "./fast_path";
import { findStop, mayBeWrapped } from "./search";
import { Byte, MARKER_START, Marking, ROOT_TOKEN, TOKEN_WORDS } from "./layout";

const KEYWORD_LENGTH = 8;

let marking: u32 = Marking.NO_MARKER;
let length: usize = 0;
let distance: usize = 0;

/** The text of the marker has been put at `MARKER_START`, and has no control bytes. */
export function setMarker(newMarking: u32, newLength: usize, newDistance: usize): void {
  marking = newMarking;
  length = newLength;
  distance = newDistance;
}

/** Where the instruction of the line at `start` begins, or where the line ends if it has none. */
export function findInstruction(start: usize): usize {
  if (marking == Marking.NO_MARKER) return skipSpaces(start);
  if (mayBeWrapped(start)) return STOP;
  const at = findMarker(start);
  if (byteAt(at) < Byte.SPACE) return isLineEnd(byteAt(at)) ? at : STOP;
  if (marking == Marking.FIRST_HASH) return byteAt(at) == Byte.OPEN_BRACE ? at : STOP;
  if (marking == Marking.WORD) return isKeyword(start, at) ? at : STOP;
  const first = skipSpaces(at + length);
  const isPlain = marking == Marking.HASH_AFTER
    ? byteAt(first) == Byte.OPEN_BRACE
    : byteAt(first) > Byte.SPACE;
  return isPlain ? first : STOP;
}

/** Whether the reader would take the line just as it was parsed, and give no notice. */
export function isUnambiguous(tape: Tape, expands: bool): bool {
  if (marking == Marking.ARGUMENTS_AFTER) {
    return findAmbiguityInArguments(tape, expands).length == 0;
  }
  return (marking != Marking.FIRST_HASH && marking != Marking.HASH_AFTER) ||
    tape.next(TOKEN_WORDS) == tape.next(ROOT_TOKEN);
}

/** Stops at the marker (without one, at a possible hash) or at a control byte other than a tab. */
function findMarker(at: usize): usize {
  const first = byteAt(MARKER_START);
  const last = byteAt(MARKER_START + distance);
  while (true) {
    at = findStop(at, first, last, distance);
    if (
      byteAt(at) < Byte.SPACE
        ? byteAt(at) != Byte.TAB
        : marking == Marking.FIRST_HASH || hasMarker(at)
    ) return at;
    at++;
  }
}

/** Only the keyword `populate` is matched regardless of case. */
function hasMarker(at: usize): bool {
  const caseBit = marking == Marking.WORD ? Byte.CASE_BIT : 0;
  for (let i: usize = 0; i < length; i++) {
    if ((byteAt(at + i) | caseBit) != byteAt(MARKER_START + i)) return false;
  }
  return true;
}

function isKeyword(lineStart: usize, at: usize): bool {
  const argument = at + KEYWORD_LENGTH + 1;
  const isSymbol = byteAt(argument) == Byte.COLON &&
    (byteAt(argument + 1) | Byte.CASE_BIT) - Byte.LOWER_A < 26;
  return (at == lineStart || byteAt(at - 1) == Byte.SPACE) &&
    (isSymbol || byteAt(argument) == Byte.OPEN_BRACE);
}
