import { DROPPED, Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { Node, type Store, Type } from "../tree/store.ts";

const { NONE, ROOT } = Node;

/**
 * Finds a value that is about to take the place of an object that is not empty, and returns what
 * `wanted` has for it. The tape has been through its steps, so its records say where they go.
 *
 * `wanted` knows a scalar by the position of its text, which the copies that steps make share.
 */
export function findReplacedObject<T>(
  store: Store,
  tape: Tape,
  wanted: ReadonlyMap<number, T>,
): T | undefined {
  const childOf = (node: number, key: number): number =>
    node !== NONE && store.type(node) === Type.OBJECT
      ? store.find(node, tape.words, tape.text(key))
      : NONE;

  const pending: [token: number, node: number][] = [];
  if (tape.next(ROOT_TOKEN) === tape.end) pending.push([ROOT_TOKEN, ROOT]);
  for (let record = tape.next(ROOT_TOKEN); record < tape.end; record = tape.next(record)) {
    if (tape.kind(record) !== Kind.RECORD && tape.kind(record) !== Kind.DATA_RECORD) continue;
    let node: number = ROOT;
    for (let key = tape.first(record); key < tape.next(record); key = tape.next(key)) {
      node = childOf(node, key);
    }
    pending.push([tape.outer(record), node]);
  }
  // The loop also visits what it adds to the list.
  for (const [token, node] of pending) {
    if (node === NONE || store.type(node) !== Type.OBJECT || store.childCount(node) === 0) continue;
    const kind = tape.kind(token);
    if (kind === Kind.LITERAL && wanted.has(tape.text(token))) return wanted.get(tape.text(token));
    if (kind === Kind.ARGUMENTS) pending.push([tape.first(token), node]);
    if (kind !== Kind.HASH) continue;
    for (let key = tape.first(token); key < tape.next(token); key = tape.nextKey(key)) {
      if (tape.next(key) !== DROPPED) pending.push([tape.next(key), childOf(node, key)]);
    }
  }
}
