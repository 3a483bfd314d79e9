import type { Settings } from "../options/settings.ts";
import { DROPPED, Kind, type Tape } from "../tape/tape.ts";
import type { EmbeddedJson } from "./embedded_json.ts";
import { Locations, packText, splitCondition, TapePointer } from "./tape_pointer.ts";

/** Finds the records in an envelope (`--take`), and detects deletions (`--delete-when`). */
export class RecordFinder {
  readonly #takes: TapePointer[];
  readonly #conditions: { pointer: TapePointer; text: Int32Array }[];
  readonly #embedded: EmbeddedJson;
  readonly #records = new Locations();

  constructor({ take, deleteWhen }: Settings, expands: boolean, embedded: EmbeddedJson) {
    this.#takes = take.map((it) => new TapePointer(it, { expands, hasWildcards: true, embedded }));
    this.#conditions = deleteWhen.map((condition) => {
      const [pointer, text] = splitCondition(condition);
      return { pointer: new TapePointer(pointer, { expands, embedded }), text: packText(text) };
    });
    this.#embedded = embedded;
  }

  /** Whether the envelope says to delete. In all methods, `envelope` has exactly one location. */
  isDeletion(tape: Tape, envelope: Locations): boolean {
    for (const { pointer, text } of this.#conditions) {
      const found = pointer.find(tape, envelope.value(0), envelope.isData(0));
      for (let i = 0; i < found.length; i++) {
        if (tape.kind(found.value(i)) < Kind.HASH && tape.hasText(found.value(i), text)) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Starts on an instruction, and returns the records of the first pointer that finds any. Without
   * `--take`, the envelope is the record. The next call reuses the list.
   */
  take(tape: Tape, envelope: Locations): Locations {
    this.#embedded.forget();
    this.#records.clear();
    if (this.#takes.length === 0) this.#keepRecords(tape, envelope);
    for (const pointer of this.#takes) {
      this.#keepRecords(tape, pointer.find(tape, envelope.value(0), envelope.isData(0)));
      if (this.#records.length > 0) break;
    }
    return this.#records;
  }

  #keepRecords(tape: Tape, locations: Locations): void {
    for (let i = 0; i < locations.length; i++) {
      const isBareKey = locations.value(i) === DROPPED && locations.key(i) !== DROPPED;
      const value = this.#embedded.open(tape, locations.value(i));
      if (isBareKey || tape.isNull(value) || isEmptyObject(tape, value, locations.isData(i))) {
        continue;
      }
      this.#records.push(locations.key(i), value, locations.isData(i));
    }
  }
}

export function isObject(tape: Tape, value: number, isData: boolean): boolean {
  return !isData || tape.kind(value) === Kind.HASH;
}

/** A list of subkeys or arguments also counts as empty if it holds only `{}`. */
function isEmptyObject(tape: Tape, value: number, isData: boolean): boolean {
  if (!isObject(tape, value, isData)) return false;
  const [first, end] = [tape.first(value), tape.next(value)];
  return first === end || (tape.kind(first) === Kind.HASH && tape.first(first) === end);
}
