/** A snapshot can also remove all that the tree has in its place, so those paths count as well. */

import { byteCount } from "../../src/bytes/packed_text.ts";
import { Tape } from "../../src/tape/tape.ts";
import { isArrayNode } from "../../src/tree/open_array.ts";
import type { Store } from "../../src/tree/store.ts";
import { COMMA, equalTo, OPEN_BRACE, OPEN_BRACKET } from "./ascii";
import { addressOf } from "./bytes/arrays";
import { NONE, OBJECT, RECORD, REMOVAL, ROOT } from "./layout";
import { ALLOWANCE, INDEX_BYTES, longestPath, sumOfPaths, VALUE_BYTES } from "./paths";

const ROOT_TOKEN = 0;

export function isSmallSnapshot(tape: Tape, tree: Store): bool {
  let sum = sumOfPaths(tape, true);
  const end = tape.next(ROOT_TOKEN);
  if (end == Tape.end) sum = sumOfOld(tree, ROOT, 0, sum);
  for (let at = end; at < Tape.end && sum <= ALLOWANCE; at = tape.next(at)) {
    const kind: u32 = tape.kind(at);
    if (kind < RECORD || kind == REMOVAL) continue;
    let node: i32 = ROOT;
    let path = 0;
    for (let key = tape.first(at); key < tape.next(at) && node != NONE; key = tape.next(key)) {
      node = tree.type(node) == OBJECT ? tree.find(node, Tape.words, tape.text(key), NONE) : NONE;
      path += tape.length(key) + 1;
    }
    if (node != NONE) sum = sumOfOld(tree, node, path, sum);
  }
  return sum <= ALLOWANCE;
}

/** Adds the paths of `top` and all below it to `sum`, but stops once that is past the allowance. */
function sumOfOld(tree: Store, top: i32, path: i64, sum: i64): i64 {
  for (let node = top; sum <= ALLOWANCE; path += stepBytes(tree, node)) {
    sum += path + VALUE_BYTES;
    if (tree.isLeaf(node) && isArrayNode(tree, node)) sum += sumInText(tree, node);
    let next = tree.firstChild(node);
    for (; next == NONE; node = tree.parent(node)) {
      if (node == top) return sum;
      path -= stepBytes(tree, node);
      next = tree.nextSibling(node);
    }
    node = next;
  }
  return sum;
}

function stepBytes(tree: Store, node: i32): i32 {
  return tree.isItem(node) ? INDEX_BYTES : byteCount(tree.words, tree.key(node)) + 1;
}

/**
 * For an array that has not been opened. Each value in it follows a comma or a bracket, and can
 * only be removed from a container that the snapshot has too.
 */
function sumInText(tree: Store, array: i32): i64 {
  const length = tree.textLength(array);
  const start = addressOf(tree.words, tree.text(array));
  let count: i64 = 0;
  for (let at = 0; at < length && at <= ALLOWANCE; at += 16) {
    const bytes = v128.load(start + at);
    const openers = v128.or(equalTo(bytes, OPEN_BRACKET), equalTo(bytes, OPEN_BRACE));
    count += popcnt(i8x16.bitmask(v128.or(openers, equalTo(bytes, COMMA))));
  }
  return length + count * (longestPath + INDEX_BYTES + VALUE_BYTES);
}
