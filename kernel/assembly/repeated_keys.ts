import { Field, TOKEN_BYTES } from "./layout";

const MAX_KEYS = 256;
const SLOTS: u32 = 1024;
/** A slot holds a key's address, and the number of the search that put it there. */
const table = memory.data(SLOTS * 8, 8);
let search: u32 = 0;

/** Whether the hash from `first` to `end` names a key twice, or has too many to tell quickly. */
export function mayRepeatKey(first: usize, end: usize, tokens: usize, words: usize): bool {
  if (++search == 0) memory.fill(table, 0, SLOTS * 8);
  let count = 0;
  for (let key = first; key < end; key = tokens + load<u32>(key, TOKEN_BYTES + Field.NEXT) * 4) {
    if (++count > MAX_KEYS) return true;
    const text = words + load<u32>(key, Field.TEXT) * 4;
    const length = load<u32>(key, Field.LENGTH);
    const ends = length < 4 ? load<u32>(text) : load<u32>(text) + load<u32>(text + length - 4) * 31;
    let slot = (ends + length) * 0x9e3779b1 >> 22;
    for (; load<u32>(table + slot * 8, 4) == search; slot = slot + 1 & SLOTS - 1) {
      const other = load<u32>(table + slot * 8);
      if (
        load<u32>(other, Field.LENGTH) == length &&
        sameText(text, words + load<u32>(other, Field.TEXT) * 4, length)
      ) return true;
    }
    store<u32>(table + slot * 8, key);
    store<u32>(table + slot * 8, search, 4);
  }
  return false;
}

function sameText(a: usize, b: usize, length: u32): bool {
  for (let i: usize = 0; i < length; i += 4) if (load<u32>(a + i) != load<u32>(b + i)) return false;
  return true;
}
