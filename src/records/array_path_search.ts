import { expandsSubkeys, type Settings } from "../options/settings.ts";
import { forEachRecord } from "../tape/records.ts";
import { DROPPED, Kind, type Tape } from "../tape/tape.ts";
import { forEachDataArray } from "./data_arrays.ts";
import { splitCondition, TapePointer } from "./tape_pointer.ts";
import type { TapeStep } from "./tape_step.ts";

/** Finds out which `--arrays PATH=MODE` meet an array, so that a misspelt one can be reported. */
export class ArrayPathSearch implements TapeStep {
  readonly #expands: boolean;
  /** Whether the unwrapper has put each record that is data into `{under: record}`. */
  readonly #isDataWrapped: boolean;
  readonly #matched: Set<string>;
  #missing: { text: string; pointer: TapePointer }[];

  /** A value of the option is added to `matched` once a record has an array at or below its path. */
  constructor(settings: Settings, matched: Set<string>) {
    const expands = this.#expands = expandsSubkeys(settings);
    this.#isDataWrapped = settings.under !== undefined && settings.key.length === 0;
    this.#matched = matched;
    this.#missing = settings.arraysAt.filter((text) => !matched.has(text)).map((text) => ({
      text,
      pointer: new TapePointer(splitCondition(text)[0], { expands, hasWildcards: true }),
    }));
  }

  apply(tape: Tape): boolean {
    if (this.#missing.length === 0) return true;
    forEachRecord(tape, (value, kind) => {
      const isData = kind !== Kind.RECORD;
      const record = isData && this.#isDataWrapped ? tape.next(tape.first(value)) : value;
      for (const { text, pointer } of this.#missing) {
        const found = pointer.find(tape, record, isData);
        for (let i = 0; i < found.length; i++) {
          const isBareKey = found.value(i) === DROPPED && found.key(i) !== DROPPED;
          if (isBareKey) continue;
          const how = { isData: found.isData(i), expands: this.#expands };
          forEachDataArray(tape, found.value(i), how, () => this.#matched.add(text));
        }
      }
    });
    this.#missing = this.#missing.filter(({ text }) => !this.#matched.has(text));
    return true;
  }
}
