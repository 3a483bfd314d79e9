/**
 * The kernel takes an instruction only if the paths of all that it could change add up to no more
 * than the allowance. That bounds its output, and means that no changes will have to be collapsed.
 */

import { Tape } from "../../src/tape/tape.ts";
import { Kind, PATH_ALLOWANCE, ROOT_TOKEN, TOKEN_WORDS } from "./layout";

export const ALLOWANCE: i64 = PATH_ALLOWANCE;
/** No array that the kernel reaches into has a million items. */
export const INDEX_BYTES = 7;
/** Each value of a snapshot counts this much extra, which also bounds the number of operations. */
export const VALUE_BYTES = 16;

/** The longest path of a container in the last sum. */
export let longestPath = 0;

export function hasShortPaths(tape: Tape): bool {
  return estimateOfPaths(tape) <= ALLOWANCE || sumOfPaths(tape, false) <= ALLOWANCE;
}

/** A quick upper bound for `sumOfPaths`, which is low enough for most short lines. */
export function estimateOfPaths(tape: Tape): i64 {
  return i64(Tape.end / TOKEN_WORDS) * ((longestPath = tape.longestPath) + VALUE_BYTES);
}

/**
 * Each container that is entered notes the length of its own path. What follows the root counts as
 * one long path, which is more than the keys of any record or a copy of one can give.
 */
export function sumOfPaths(tape: Tape, isSnapshot: bool): i64 {
  const end = tape.next(ROOT_TOKEN);
  const itemBytes = isSnapshot ? INDEX_BYTES : 0;
  const valueBytes = isSnapshot ? VALUE_BYTES : 0;
  let sum: i64 = 0;
  let path = 0;
  for (let key = end; key < Tape.end && sum <= ALLOWANCE; key += TOKEN_WORDS) {
    sum += valueBytes + (path += tape.length(key) + 1 + itemBytes);
  }
  tape.setNote(ROOT_TOKEN, longestPath = path);
  for (let token = TOKEN_WORDS, open = ROOT_TOKEN; token < end && sum <= ALLOWANCE;) {
    while (token == tape.next(open)) open = tape.outer(open);
    const isPair = tape.kind(open) == Kind.HASH;
    const mayBeKey = isPair || u32(tape.kind(token)) < Kind.HASH;
    path = tape.note(open) + (mayBeKey ? tape.length(token) + 1 : 0) + (isPair ? 0 : itemBytes);
    if (mayBeKey || isSnapshot) sum += valueBytes + path;
    if (isPair) token += TOKEN_WORDS;
    const kind: u32 = tape.kind(token);
    // An array is a leaf, unless it is a snapshot's or records are taken from it.
    const isLeaf = kind < Kind.HASH || (kind == Kind.ARRAY && !isSnapshot && end == Tape.end);
    if (kind >= Kind.HASH) longestPath = max(longestPath, path);
    if (!isLeaf && tape.next(token) > token + TOKEN_WORDS) {
      tape.setNote(open = token, path);
      token += TOKEN_WORDS;
    } else {
      token = tape.next(token);
    }
  }
  return sum;
}
