import { IntStack } from "../bytes/int_stack.ts";
import { quoted } from "../printable.ts";
import { Fault } from "../rejection.ts";
import { DROPPED, Kind, type Tape } from "../tape/tape.ts";
import type { EmbeddedJson } from "./embedded_json.ts";
import { type Locations, TapePointer } from "./tape_pointer.ts";

/** Whether a value can identify a record or an item: it is a string, a number or a boolean. */
export function isKeyValue(tape: Tape, value: number): boolean {
  return tape.kind(value) < Kind.HASH && !tape.isNull(value);
}

/** `--key`: finds the scalars that the records of one instruction are folded under. */
export class RecordKeys {
  readonly #pointers: TapePointer[];
  /** For each record, a token for each pointer. */
  readonly #tokens = new IntStack();

  constructor(pointers: readonly string[], expands: boolean, embedded: EmbeddedJson | undefined) {
    this.#pointers = pointers.map((text) => new TapePointer(text, { expands, embedded }));
  }

  /** How many keys each record has. */
  get count(): number {
    return this.#pointers.length;
  }

  get areAllInEnvelope(): boolean {
    return this.#pointers.every(isInEnvelope);
  }

  /** Finds each record's keys, or throws a `Fault`. `envelope` has exactly one location. */
  find(tape: Tape, envelope: Locations, records: Locations): void {
    const tokens = this.#tokens;
    tokens.length = 0;
    for (let i = 0; i < records.length; i++) {
      for (let n = 0; n < this.count; n++) {
        const pointer = this.#pointers[n]!;
        if (!isInEnvelope(pointer)) tokens.push(this.#findIn(tape, records, i, pointer));
        else tokens.push(i > 0 ? tokens.get(n) : this.#findIn(tape, envelope, 0, pointer));
      }
    }
  }

  /**
   * Appends copies of a record's keys to the tape, as `--ignore` may have dropped the originals.
   */
  push(tape: Tape, record: number): void {
    for (let n = 0; n < this.count; n++) {
      tape.pushCopy(this.#token(record, n));
      tape.setKind(tape.before(tape.end), Kind.STRING);
    }
  }

  /** Returns a string that is equal for records with the same keys. */
  pathOf(tape: Tape, record: number): string {
    return this.#pointers.map((_, n) => tape.spelling(this.#token(record, n))).join("\n");
  }

  #token(record: number, n: number): number {
    return this.#tokens.get(record * this.count + n);
  }

  #findIn(tape: Tape, locations: Locations, index: number, pointer: TapePointer): number {
    const found = pointer.find(tape, locations.value(index), locations.isData(index));
    let last = DROPPED;
    for (let i = 0; i < found.length; i++) last = Math.max(last, found.value(i));
    if (isKeyValue(tape, last)) return last;
    const reason = `there is no string, number or boolean at ${quoted(pointer.text)} (--key)`;
    throw new Fault({ code: "argument", reason });
  }
}

function isInEnvelope({ text }: TapePointer): boolean {
  return text.startsWith(".");
}
