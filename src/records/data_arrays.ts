import { Entries, Entry } from "../tape/entries.ts";
import { Kind, type Tape } from "../tape/tape.ts";

const entries = new Entries();

/** Visits the arrays at and below a value, except for those that are lists of subkeys. */
export function forEachDataArray(
  tape: Tape,
  value: number,
  { isData, expands }: { isData: boolean; expands: boolean },
  visit: (array: number) => void,
): void {
  if (isData) return forEachArray(tape, value, visit);
  entries.start(tape, value, expands);
  for (let entry; (entry = entries.next()) !== Entry.END;) {
    if (entry === Entry.SUBKEYS || entry === Entry.DATA_HASH) entries.enter();
    else if (entry === Entry.DATA) forEachArray(tape, entries.value, visit);
  }
}

function forEachArray(tape: Tape, data: number, visit: (array: number) => void): void {
  for (let token = data; token < tape.next(data); token = tape.first(token)) {
    if (tape.kind(token) === Kind.ARRAY || tape.kind(token) === Kind.SUBKEYS) visit(token);
  }
}
