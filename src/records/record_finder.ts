import type { Settings } from "../options/settings.ts";
import { DROPPED, Kind, type Tape } from "../tape/tape.ts";
import type { EmbeddedJson } from "./embedded_json.ts";
import { packText, type Places, splitCondition, TapePointer } from "./tape_pointer.ts";

/** `--take` and `--delete-when`: what an envelope holds, and whether it says to delete that. */
export class RecordFinder {
  readonly #takes: TapePointer[];
  readonly #conditions: { pointer: TapePointer; text: Int32Array }[];
  readonly #embedded: EmbeddedJson;

  constructor({ take, deleteWhen }: Settings, expands: boolean, embedded: EmbeddedJson) {
    this.#takes = take.map((it) => new TapePointer(it, { expands, hasWildcards: true, embedded }));
    this.#conditions = deleteWhen.map((condition) => {
      const [pointer, text] = splitCondition(condition);
      return { pointer: new TapePointer(pointer, { expands, embedded }), text: packText(text) };
    });
    this.#embedded = embedded;
  }

  /** `envelope` has one place, here and below. */
  isDeletion(tape: Tape, envelope: Places): boolean {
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

  /** Fills `records` from the first pointer that holds any. Without `--take`, the envelope is one. */
  take(tape: Tape, envelope: Places, records: Places): void {
    if (this.#takes.length === 0) this.#keepRecords(tape, envelope, records);
    for (const pointer of this.#takes) {
      this.#keepRecords(tape, pointer.find(tape, envelope.value(0), envelope.isData(0)), records);
      if (records.length > 0) return;
    }
  }

  #keepRecords(tape: Tape, places: Places, records: Places): void {
    for (let i = 0; i < places.length; i++) {
      const isBareKey = places.value(i) === DROPPED && places.key(i) !== DROPPED;
      const value = this.#embedded.open(tape, places.value(i));
      if (isBareKey || tape.isNull(value) || isEmptyObject(tape, value, places.isData(i))) {
        continue;
      }
      records.push(places.key(i), value, places.isData(i));
    }
  }
}

export function isObject(tape: Tape, value: number, isData: boolean): boolean {
  return !isData || tape.kind(value) === Kind.HASH;
}

/** A list of subkeys or arguments is empty also if it has just `{}`. */
function isEmptyObject(tape: Tape, value: number, isData: boolean): boolean {
  if (!isObject(tape, value, isData)) return false;
  const [first, end] = [tape.first(value), tape.next(value)];
  return first === end || (tape.kind(first) === Kind.HASH && tape.first(first) === end);
}
