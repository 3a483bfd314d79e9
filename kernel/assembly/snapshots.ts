/** Which snapshots the kernel takes. One can remove all that the tree has in its place. */

import { byteCount } from "../../src/bytes/packed_text.ts";
import { Tape } from "../../src/tape/tape.ts";
import { Nodes } from "../../src/tree/nodes.ts";
import { isArrayNode } from "../../src/tree/open_array.ts";
import { Store } from "../../src/tree/store.ts";
import { COMMA, equalTo, OPEN_BRACE, OPEN_BRACKET } from "./ascii";
import { addressOf } from "./bytes/arrays";
import { HASH, NONE, OBJECT, RECORD, REMOVAL, ROOT } from "./layout";
import {
  ALLOWANCE,
  estimateOfPaths,
  INDEX_BYTES,
  longestPath,
  sumOfPaths,
  VALUE_BYTES,
} from "./paths";

const ROOT_TOKEN = 0;

let maxNodeWords = 0;
let maxTextWords = 0;
let maxOpenWords = 0;

/** Opening arrays makes a tree grow by more than the input does, so each snapshot checks its room. */
export function setRoom(nodeWords: i32, textWords: i32, openWords: i32): void {
  maxNodeWords = nodeWords;
  maxTextWords = textWords;
  maxOpenWords = openWords;
}

export function hasRoom(tape: Tape, tree: Store): bool {
  return Nodes.end < maxNodeWords && tree.textPeak < maxTextWords &&
    (Nodes.end < maxOpenWords || !(Store.hasOpenedArray || hasArray(tape)));
}

function hasArray(tape: Tape): bool {
  for (let token = tape.first(ROOT_TOKEN); token < Tape.end; token = tape.first(token)) {
    const kind: u32 = tape.kind(token);
    if (kind > HASH && kind < RECORD) return true;
  }
  return false;
}

export function isSmallSnapshot(tape: Tape, tree: Store): bool {
  return staysSmall(tape, tree, estimateOfPaths(tape)) ||
    staysSmall(tape, tree, sumOfPaths(tape, true));
}

function staysSmall(tape: Tape, tree: Store, sum: i64): bool {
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
  for (let node = top; sum <= ALLOWANCE;) {
    const step = node == top ? 0 : stepBytes(tree, node);
    sum += path + step + VALUE_BYTES;
    if (tree.isLeaf(node) && isArrayNode(tree, node)) sum += sumInText(tree, node);
    if (tree.firstChild(node) != NONE) {
      path += step;
      node = tree.firstChild(node);
      continue;
    }
    while (node != top && tree.nextSibling(node) == NONE) {
      if ((node = tree.parent(node)) != top) path -= stepBytes(tree, node);
    }
    if (node == top) break;
    node = tree.nextSibling(node);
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
  let count: i64 = 0;
  for (let at = 0; at < length && at <= ALLOWANCE; at += 16) {
    const bytes = v128.load(addressOf(tree.words, tree.text(array) + (at >> 2)));
    const openers = v128.or(equalTo(bytes, OPEN_BRACKET), equalTo(bytes, OPEN_BRACE));
    count += popcnt(i8x16.bitmask(v128.or(openers, equalTo(bytes, COMMA))));
  }
  return length + count * (longestPath + INDEX_BYTES + VALUE_BYTES);
}
