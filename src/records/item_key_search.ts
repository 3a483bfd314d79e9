import { expandsSubkeys, type Settings } from "../options/settings.ts";
import { forEachRecord } from "../tape/records.ts";
import { Kind, type Tape } from "../tape/tape.ts";
import { forEachDataArray } from "./data_arrays.ts";
import { isKeyValue } from "./record_keys.ts";
import { TapePointer } from "./tape_pointer.ts";
import type { TapeStep } from "./tape_step.ts";

/** Finds out which `--item-key`s the input has, so that a misspelt one can be reported. */
export class ItemKeySearch implements TapeStep {
  readonly #expands: boolean;
  readonly #matched: Set<string>;
  #missing: TapePointer[];

  /** A pointer is added to `matched` once all the items of some array have it. */
  constructor(settings: Settings, matched: Set<string>) {
    this.#expands = expandsSubkeys(settings);
    this.#matched = matched;
    this.#missing = settings.itemKey.filter((text) => !matched.has(text))
      .map((text) => new TapePointer(text, { expands: false }));
  }

  get needsEveryTape(): boolean {
    return this.#missing.length > 0;
  }

  apply(tape: Tape): boolean {
    if (!this.needsEveryTape) return true;
    forEachRecord(tape, (record, kind) => {
      const how = { isData: kind !== Kind.RECORD, expands: this.#expands };
      forEachDataArray(tape, record, how, (array) => this.#search(tape, array));
    });
    this.#missing = this.#missing.filter(({ text }) => !this.#matched.has(text));
    return true;
  }

  #search(tape: Tape, array: number): void {
    for (const pointer of this.#missing) {
      if (this.#matched.has(pointer.text) || !this.#fits(pointer, tape, array)) continue;
      this.#matched.add(pointer.text);
    }
  }

  /** Whether the array has items, and all of them have a key at `pointer`. */
  #fits(pointer: TapePointer, tape: Tape, array: number): boolean {
    let hasItems = false;
    for (let item = tape.first(array); item < tape.next(array); item = tape.next(item)) {
      if (tape.kind(item) === Kind.IGNORED) continue;
      const found = pointer.find(tape, item, true);
      if (found.length === 0 || !isKeyValue(tape, found.value(0))) return false;
      hasItems = true;
    }
    return hasItems;
  }
}
