import type { Changes } from "../../src/rule/changes.ts";
import { Tape } from "../../src/tape/tape.ts";
import type { Store } from "../../src/tree/store.ts";
import { ARRAY, HASH, PATH_ALLOWANCE, TOKEN } from "./layout";

const STEP: i32 = TOKEN / 4;
const ALLOWANCE: i64 = PATH_ALLOWANCE;
const ROOT_TOKEN = 0;

/**
 * Whether the paths of all keys on the tape add up to no more than the allowance. That bounds the
 * output of the instruction, and means that none of its changes will have to be collapsed.
 */
export function hasShortPaths(tape: Tape): bool {
  return i64(Tape.end / STEP) * tape.longestPath <= ALLOWANCE ||
    sumOfPaths(tape) <= ALLOWANCE;
}

/**
 * Each container that is entered notes the length of its own path. What follows the root counts as
 * one long path, which is more than the keys of any record or a copy of one can give.
 */
function sumOfPaths(tape: Tape): i64 {
  const end = tape.next(ROOT_TOKEN);
  let sum: i64 = 0;
  let path = 0;
  for (let key = end; key < Tape.end; key += STEP) sum += path += tape.length(key) + 1;
  tape.setNote(ROOT_TOKEN, path);
  for (let token = STEP, open = ROOT_TOKEN; token < end;) {
    while (token == tape.next(open)) open = tape.outer(open);
    const isPair = tape.kind(open) == HASH;
    path = tape.note(open);
    if (isPair || u32(tape.kind(token)) < HASH) sum += path += tape.length(token) + 1;
    if (isPair) token += STEP;
    const kind: u32 = tape.kind(token);
    // An array is a leaf, unless records are taken from it.
    if (kind >= HASH && (kind != ARRAY || end < Tape.end) && tape.next(token) > token + STEP) {
      tape.setNote(open = token, path);
      token += STEP;
    } else {
      token = tape.next(token);
    }
  }
  return sum;
}

/** Has nothing to do for an instruction with short paths. */
export function collapseChanges(_store: Store, _changes: Changes, _freeBytes: i32): void {}
