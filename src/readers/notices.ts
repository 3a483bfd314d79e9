import type { Settings } from "../options.ts";
import { quoted } from "../printable.ts";
import type { Place, Rejection } from "../rejection.ts";

/** What a run says about input that is no error, yet may not have been read as it was meant. */
export class Notices {
  readonly #say: (message: string) => void;
  /** The name of what is being read. */
  source = "";
  hasDoubted = false;
  /** Whether anything has been accepted or rejected. */
  hasFound = false;
  /** Whether a line without the marker had a hash, which matters if no line has the marker. */
  hasPassedHash = false;
  #unparsed = 0;
  #firstUnparsed = "";

  constructor(say: (message: string) => void) {
    this.#say = say;
  }

  doubt(place: Place, what: string): void {
    this.hasDoubted = true;
    this.#say(`${this.#name(place)}: ${what}; --scan folds each hash in a line as it is written`);
  }

  get wantsPassedLines(): boolean {
    return !this.hasFound && !this.hasPassedHash;
  }

  /** Counts a hash that does not parse. Only the first has to be described. */
  countUnparsed(describe: () => Rejection): void {
    if (this.#unparsed++ > 0) return;
    const rejection = describe();
    const hint = rejection.code === "encoding" ? `; ${rejection.hint}` : "";
    this.#firstUnparsed = `${this.#name(rejection)}: ${rejection.reason}${hint}`;
  }

  finish({ after, logs, scan }: Settings, isInputEmpty: boolean): void {
    if (this.#unparsed > 0) {
      const hashes = this.#unparsed === 1 ? "1 hash that does" : `${this.#unparsed} hashes that do`;
      this.#say(`skipped ${hashes} not parse, the first at ${this.#firstUnparsed}`);
    }
    if (this.hasFound || this.#unparsed > 0) return;
    const flag = after
      ? `${scan ? "--scan " : ""}--after ${quoted(after)}`
      : logs
      ? "--logs"
      : scan && "--scan";
    const hint = this.hasPassedHash ? "; --scan alone folds the hashes in any line" : "";
    if (flag) this.#say(`no line matched ${flag}${hint}`);
    else if (!isInputEmpty) this.#say("the input holds no instruction");
  }

  #name({ line, column }: Place): string {
    return `${this.source}:${line}:${column}`;
  }
}
