import { allocateWords } from "../bytes/allocate.ts";
import { hashText, sameText } from "../bytes/packed_text.ts";
import { DROPPED, Kind, type Tape } from "./tape.ts";

const EMPTY = 0;
const smallTable = new Int32Array(256);

/** Gives a repeated key its first position and its last value, as Ruby and `JSON.parse` do. */
export function resolveDuplicateKeys(tape: Tape, hash: number): void {
  const end = tape.next(hash);
  const count = countKeys(tape, hash);
  if (count < 2) return;
  const size = tableSize(count);
  const table = emptyTable(size);
  for (let key = tape.first(hash); key < end; key = tape.nextKey(key)) {
    const first = addKey(tape, table, size, key);
    if (first === key) continue;
    tape.setNext(first, tape.next(key));
    tape.setNext(key, DROPPED);
  }
}

/** The first key that a hash of `list` has in common with an earlier one, or `undefined`. */
export function findSharedKey(tape: Tape, list: number): number | undefined {
  const end = tape.next(list);
  let count = 0;
  for (let item = tape.first(list); item < end; item = tape.next(item)) {
    if (tape.kind(item) === Kind.HASH) count += countKeys(tape, item);
  }
  const size = tableSize(count + 1);
  const table = emptyTable(size);
  for (let item = tape.first(list); item < end; item = tape.next(item)) {
    for (let key = tape.first(item); key < tape.next(item); key = tape.nextKey(key)) {
      if (tape.next(key) !== DROPPED && addKey(tape, table, size, key) !== key) return key;
    }
  }
}

function countKeys(tape: Tape, hash: number): number {
  let count = 0;
  for (let key = tape.first(hash); key < tape.next(hash); key = tape.nextKey(key)) count++;
  return count;
}

function tableSize(keys: number): number {
  return 4 << (31 - Math.clz32(keys));
}

function emptyTable(size: number): Int32Array {
  if (size > smallTable.length) return allocateWords(size);
  for (let slot = 0; slot < size; slot++) smallTable[slot] = EMPTY;
  return smallTable;
}

/** Adds `key` unless the table has a key with the same text, and returns the key that it holds. */
function addKey(tape: Tape, table: Int32Array, size: number, key: number): number {
  let slot = hashText(tape.words, tape.text(key)) & size - 1;
  while (table[slot] !== EMPTY && !sameKey(tape, table[slot]!, key)) slot = slot + 1 & size - 1;
  return table[slot] ||= key;
}

function sameKey(tape: Tape, a: number, b: number): boolean {
  return tape.length(a) === tape.length(b) &&
    sameText(tape.words, tape.text(a), tape.words, tape.text(b));
}
