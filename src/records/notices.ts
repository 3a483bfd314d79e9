import { withDotForWhole } from "../options/paths.ts";
import { expandsSubkeys, flagName, type Settings } from "../options/settings.ts";
import { quoted } from "../printable.ts";
import type { Place, Rejection } from "../rejection.ts";

/** The pointers of these options are alternatives, so it is enough that one of them matches. */
const ALTERNATIVES = ["take", "deleteWhen"] as const;
/** Each pointer of these should match something. */
const POINTER_LISTS = ["only", "ignore", "itemKey", "arraysAt"] as const;

/** Collects and prints warnings about input that is valid, but may not have been read as meant. */
export class Notices {
  readonly #say: (message: string) => void;
  /** The name of the current input. It is empty for JavaScript values. */
  source = "";
  /** Whether an ambiguous log line has been reported. */
  hasReportedAmbiguity = false;
  /** Whether any instruction has been accepted or rejected. */
  hasFoundInstruction = false;
  /** Whether a line without the marker had a hash, which matters if no line has the marker. */
  hasSkippedHash = false;
  /** The options and pointers that have matched something. The rest are reported as misspelt. */
  readonly matched: Set<typeof ALTERNATIVES[number]> = new Set();
  readonly matchedPointers = {
    only: new Set<string>(),
    ignore: new Set<string>(),
    itemKey: new Set<string>(),
    arraysAt: new Set<string>(),
  };
  /** True until the notice about merged hashes is given. `--after` has a notice of its own. */
  watchesForMergedHashes: boolean;
  readonly #settings: Settings;
  readonly #howToKeepArrays: string;
  #withoutRecord = 0;
  readonly #remarks = new Set<string>();
  #unparsed = 0;
  #firstUnparsed = "";

  constructor(
    say: (message: string) => void,
    settings: Settings,
    howToKeepArrays = "--no-expand",
  ) {
    this.#settings = settings;
    this.#say = say;
    this.#howToKeepArrays = howToKeepArrays;
    this.watchesForMergedHashes = expandsSubkeys(settings) && settings.after === undefined;
  }

  /** Reports a log line that may have been meant differently from how it was read. */
  reportAmbiguity(place: Place, what: string): void {
    this.hasReportedAmbiguity = true;
    this.#say(`${this.#name(place)}: ${what}; --scan folds each hash in a line as it is written`);
  }

  /** Gives a notice only the first time for each `kind`. With line 0, no position is shown. */
  remark(kind: string, line: number, describe: () => string): void {
    if (this.#remarks.has(kind)) return;
    this.#remarks.add(kind);
    this.#say((line > 0 && this.source ? `${this.source}:${line}: ` : "") + describe());
  }

  mergedHashes(line: number, list: string, key: string): void {
    this.watchesForMergedHashes = false;
    const what = `the hashes under ${quoted(list)} are folded into one object, ` +
      `and two of them have ${quoted(key)}`;
    this.remark("merged", line, () => `${what}; to keep the array, use ${this.#howToKeepArrays}`);
  }

  countWithoutRecord(): void {
    this.hasFoundInstruction = true;
    this.#withoutRecord++;
  }

  /** Whether readers should still check the lines that they skip for a hash. */
  get wantsSkippedLines(): boolean {
    return !this.hasFoundInstruction && !this.hasSkippedHash;
  }

  /** Counts a hash that does not parse. Only the first has to be described. */
  countUnparsed(describe: () => Rejection): void {
    if (this.#unparsed++ > 0) return;
    const rejection = describe();
    const hint = rejection.code === "encoding" ? `; ${rejection.hint}` : "";
    this.#firstUnparsed = `${this.#name(rejection)}: ${rejection.reason}${hint}`;
  }

  /** Gives the notices that can only be known at the end of the input. */
  finish(isInputEmpty: boolean): void {
    const { after, logs, scan } = this.#settings;
    if (this.hasFoundInstruction) this.#reportUnmatched();
    if (this.#withoutRecord > 0) {
      const count = this.#withoutRecord;
      this.#say(`skipped ${count} instruction${count === 1 ? "" : "s"} without a record`);
    }
    if (this.#unparsed > 0) {
      const hashes = this.#unparsed === 1 ? "1 hash that does" : `${this.#unparsed} hashes that do`;
      this.#say(`skipped ${hashes} not parse, the first at ${this.#firstUnparsed}`);
    }
    if (this.hasFoundInstruction || this.#unparsed > 0) return;
    const flag = after
      ? `${scan ? "--scan " : ""}--after ${quoted(after)}`
      : logs
      ? "--logs"
      : scan && "--scan";
    const hint = this.hasSkippedHash ? "; --scan alone folds the hashes in any line" : "";
    if (flag) this.#say(`no line matched ${flag}${hint}`);
    else if (!isInputEmpty) this.#say("the input holds no instruction");
  }

  #reportUnmatched(): void {
    const report = (option: string, pointers: readonly string[]): void =>
      this.#say(`${flagName(option)} ${pointers.map(quoted).join(" or ")} matched nothing`);
    for (const option of ALTERNATIVES) {
      const pointers = this.#settings[option];
      if (pointers.length > 0 && !this.matched.has(option)) report(option, pointers);
    }
    for (const option of POINTER_LISTS) {
      for (const pointer of new Set(this.#settings[option])) {
        if (this.matchedPointers[option].has(pointer)) continue;
        report(option, [withDotForWhole(pointer)]);
      }
    }
  }

  #name({ line, column }: Place): string {
    return `${this.source}:${line}:${column}`;
  }
}
