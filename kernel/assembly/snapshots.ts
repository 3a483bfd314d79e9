/** Decides which snapshots the kernel admits. A snapshot can remove all that it replaces. */

import { byteCount } from "../../src/bytes/packed_text.ts";
import { Tape } from "../../src/tape/tape.ts";
import { Nodes } from "../../src/tree/nodes.ts";
import { isArrayNode } from "../../src/tree/open_array.ts";
import { Store } from "../../src/tree/store.ts";
import { equalTo } from "./ascii";
import { addressOf } from "./bytes/arrays";
import {
  ALLOWANCE,
  estimateOfPaths,
  INDEX_BYTES,
  longestPath,
  sumOfPaths,
  VALUE_BYTES,
} from "./paths";
import { Byte, Kind, Node, ROOT_TOKEN, Type } from "./layout";

let maxNodeWords = 0;
let maxTextWords = 0;
let maxOpenWords = 0;

/** Opening arrays can add more to a tree than the input has, so room is checked per snapshot. */
export function setRoom(nodeWords: i32, textWords: i32, openWords: i32): void {
  maxNodeWords = nodeWords;
  maxTextWords = textWords;
  maxOpenWords = openWords;
}

function hasRoom(tape: Tape, tree: Store): bool {
  return Nodes.end < maxNodeWords && tree.textPeak < maxTextWords &&
    (Nodes.end < maxOpenWords || !(Store.hasOpenedArray || hasArray(tape)));
}

function hasArray(tape: Tape): bool {
  for (let token = tape.first(ROOT_TOKEN); token < Tape.end; token = tape.first(token)) {
    const kind: u32 = tape.kind(token);
    if (kind > Kind.HASH && kind < Kind.RECORD) return true;
  }
  return false;
}

export function admitsSnapshot(tape: Tape, tree: Store): bool {
  if (!hasRoom(tape, tree)) return false;
  return staysSmall(tape, tree, estimateOfPaths(tape)) ||
    staysSmall(tape, tree, sumOfPaths(tape, true));
}

function staysSmall(tape: Tape, tree: Store, sum: i64): bool {
  const end = tape.next(ROOT_TOKEN);
  if (end == Tape.end) sum = sumOfOld(tree, Node.ROOT, 0, sum);
  for (let at = end; at < Tape.end && sum <= ALLOWANCE; at = tape.next(at)) {
    const kind: u32 = tape.kind(at);
    if (kind < Kind.RECORD || kind == Kind.REMOVAL) continue;
    let node: i32 = Node.ROOT;
    let path = 0;
    for (let key = tape.first(at); key < tape.next(at) && node != Node.NONE; key = tape.next(key)) {
      node = tree.type(node) == Type.OBJECT
        ? tree.find(node, Tape.words, tape.text(key), Node.NONE)
        : Node.NONE;
      path += tape.length(key) + 1;
    }
    if (node != Node.NONE) sum = sumOfOld(tree, node, path, sum);
  }
  return sum <= ALLOWANCE;
}

/** Adds the paths of `top` and all below it to `sum`, but stops once that is past the allowance. */
function sumOfOld(tree: Store, top: i32, path: i64, sum: i64): i64 {
  for (let node = top; sum <= ALLOWANCE;) {
    const step = node == top ? 0 : stepBytes(tree, node);
    sum += path + step + VALUE_BYTES;
    if (tree.isLeaf(node) && isArrayNode(tree, node)) sum += sumInText(tree, node);
    if (tree.firstChild(node) != Node.NONE) {
      path += step;
      node = tree.firstChild(node);
      continue;
    }
    while (node != top && tree.nextSibling(node) == Node.NONE) {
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
 * Bounds the paths in an array that is still one text. Each value in it follows a comma or a
 * bracket, and can only be removed from a container that the snapshot has too.
 */
function sumInText(tree: Store, array: i32): i64 {
  const length = tree.textLength(array);
  let count: i64 = 0;
  for (let at = 0; at < length && at <= ALLOWANCE; at += 16) {
    const bytes = v128.load(addressOf(tree.words, tree.text(array) + (at >> 2)));
    const openers = v128.or(equalTo(bytes, Byte.OPEN_BRACKET), equalTo(bytes, Byte.OPEN_BRACE));
    count += popcnt(i8x16.bitmask(v128.or(openers, equalTo(bytes, Byte.COMMA))));
  }
  return length + count * (longestPath + INDEX_BYTES + VALUE_BYTES);
}
