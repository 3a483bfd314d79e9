import * as packed from "../bytes/packed_text.ts";
import * as layout from "../tape/tape.ts";
import type { Changes } from "./changes.ts";
import { Field, State } from "../tree/node_layout.ts";
import { Node, type Store, Type } from "../tree/store.ts";

const { KIND, NEXT: NEXT_TOKEN, TEXT, TEXT_HASH, OUTER, SIZE: TOKEN } = layout.Field;
const { SYMBOL, LITERAL, HASH, SUBKEYS } = layout.Kind;
const { ROOT_TOKEN } = layout;
const { PARENT, NEXT, KEY, KEY_HASH, CONTENT, STATE } = Field;
const { TYPE_BITS, MARK, INDEXED } = State;
const { NONE, ROOT } = Node;
const { OBJECT, STRING, JSON_TEXT } = Type;
const { sameText } = packed;

/**
 * The fold's inner loop for what most of a long stream is made of: instructions whose keys all
 * exist, and which at most give leaves new text. It follows the default rule only.
 *
 * At anything else it returns false. The general fold can then start from the top: up to there it
 * writes the same leaves again, and finds those that changed already marked and recorded.
 */
export function updateInPlace(store: Store, tape: layout.Tape, changes: Changes): boolean {
  const { tokens, words, end } = tape;
  const { nodes } = store;
  let container = ROOT_TOKEN;
  let object: number = ROOT;
  // The child of `object` that was found last.
  let node: number = NONE;
  // Tokens before this one are inside a hash that is a value, where no array is expanded.
  let endOfData = ROOT_TOKEN;

  for (let at = container + TOKEN; at < end;) {
    while (at === tokens[container + NEXT_TOKEN]) {
      container = tokens[container + OUTER]!;
      if (tokens[container + KIND] !== HASH) continue;
      node = object;
      object = nodes[node + PARENT]!;
    }
    const key = at;
    at += TOKEN;
    if (tokens[key + KIND]! >= HASH) {
      container = key;
      continue;
    }

    const hash = tokens[key + TEXT_HASH]!;
    if (nodes[object + STATE]! >= INDEXED) {
      node = store.likelyChild(object, hash);
    } else {
      const last = node === NONE ? nodes[object + CONTENT]! : node;
      if (last === NONE) return false;
      node = nodes[last + NEXT]!;
      while (nodes[node + KEY_HASH] !== hash && node !== last) node = nodes[node + NEXT]!;
    }
    if (node === NONE) return false;
    const texts = store.words;
    if (!sameText(texts, nodes[node + KEY]!, words, tokens[key + TEXT]!)) return false;
    const isBareKey = tokens[container + KIND] !== HASH;
    if (isBareKey) continue;

    const value = at;
    at += TOKEN;
    const isRepeatedKey = tokens[key + NEXT_TOKEN] !== value;
    if (isRepeatedKey) return false;
    const kind = tokens[value + KIND]!;
    const state = nodes[node + STATE]!;
    const type = state & TYPE_BITS;

    if (kind >= HASH) {
      const isSubkeys = kind === SUBKEYS && value >= endOfData && tokens[key + KIND] === SYMBOL;
      if (type !== OBJECT || kind !== HASH && !isSubkeys) return false;
      if (kind === HASH && value >= endOfData) endOfData = tokens[value + NEXT_TOKEN]!;
      container = value;
      object = node;
      node = NONE;
    } else if (type !== (kind === LITERAL ? JSON_TEXT : STRING)) {
      return false;
    } else if (!sameText(texts, nodes[node + CONTENT]!, words, tokens[value + TEXT]!)) {
      if (!(state & MARK)) changes.push(node, false);
      store.mark(node);
      store.setLeaf(node, type, words, tokens[value + TEXT]!);
    }
  }
  return true;
}
