import { allocateWords } from "../bytes/allocate.ts";
import { hashText, sameText } from "../bytes/packed_text.ts";
import { DROPPED, type Tape } from "./tape.ts";

const EMPTY = 0;
const smallTable = new Int32Array(256);

/** Gives a repeated key its first place and its last value, as Ruby and `JSON.parse` do. */
export function resolveDuplicateKeys(tape: Tape, hash: number): void {
  const end = tape.next(hash);
  let count = 0;
  for (let key = tape.first(hash); key < end; key = tape.nextKey(key)) count++;
  if (count < 2) return;
  const size = 4 << (31 - Math.clz32(count));
  const table = emptyTable(size);

  for (let key = tape.first(hash); key < end; key = tape.nextKey(key)) {
    let slot = hashText(tape.words, tape.text(key)) & size - 1;
    while (table[slot] !== EMPTY && !sameKey(tape, table[slot]!, key)) slot = slot + 1 & size - 1;
    if (table[slot] === EMPTY) {
      table[slot] = key;
    } else {
      tape.setNext(table[slot]!, tape.next(key));
      tape.setNext(key, DROPPED);
    }
  }
}

function emptyTable(size: number): Int32Array {
  if (size > smallTable.length) return allocateWords(size);
  for (let slot = 0; slot < size; slot++) smallTable[slot] = EMPTY;
  return smallTable;
}

function sameKey(tape: Tape, a: number, b: number): boolean {
  return tape.length(a) === tape.length(b) &&
    sameText(tape.words, tape.text(a), tape.words, tape.text(b));
}
