import { IntStack } from "../bytes/int_stack.ts";
import { pack } from "../bytes/packed_text.ts";
import { expandsSubkeys, type Settings } from "../options.ts";
import { quoted } from "../printable.ts";
import { Fault } from "../rejection.ts";
import { DROPPED, Kind, type Tape } from "../tape/tape.ts";
import { TapePointer } from "./tape_pointer.ts";

const NULL = pack("null");

/** `--key` and `--ignore`: readies an instruction for the rule, before the tree is touched. */
export class RecordFilter {
  readonly #keys: TapePointer[];
  readonly #ignored: TapePointer[];
  readonly #expands: boolean;
  readonly #found = new IntStack();

  constructor(settings: Settings) {
    this.#keys = settings.key.map((pointer) => new TapePointer(pointer, false));
    this.#ignored = settings.ignore.map((pointer) => new TapePointer(pointer, true));
    this.#expands = expandsSubkeys(settings);
  }

  /** Puts the record's keys behind its last token, and drops what is ignored. May throw a `Fault`. */
  apply(tape: Tape): void {
    const found = this.#found;
    for (const pointer of this.#keys) tape.pushAgain(this.#findKey(tape, pointer));
    // All are found first, so that an index means the item as it was written.
    for (const pointer of this.#ignored) pointer.select(tape, this.#expands, found);
    while (found.length > 0) {
      const value = found.pop();
      const key = found.pop();
      if (value === key || value === DROPPED) tape.setKind(key, Kind.IGNORED);
      else tape.setNext(key, DROPPED);
    }
  }

  #findKey(tape: Tape, pointer: TapePointer): number {
    const found = this.#found;
    pointer.select(tape, this.#expands, found);
    let last = DROPPED;
    for (; found.length > 0; found.pop()) last = Math.max(last, found.pop());
    const kind = tape.kind(last);
    if (kind < Kind.LITERAL || (kind === Kind.LITERAL && !tape.hasText(last, NULL))) return last;
    const reason = `there is no string, number or boolean at ${quoted(pointer.text)} (--key)`;
    throw new Fault({ code: "argument", reason });
  }
}
