import { flagName, type Settings } from "../options.ts";
import { quoted } from "../printable.ts";
import type { Place, Rejection } from "../rejection.ts";

/** A mistyped pointer finds nothing, and would otherwise go unnoticed. */
const SOUGHT = ["take", "deleteWhen", "itemKey"] as const;
type Sought = typeof SOUGHT[number];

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
  /** The options whose pointers have found something. */
  readonly matched: Set<Sought> = new Set();
  #withoutRecord = 0;
  readonly #remarks = new Set<string>();
  #unparsed = 0;
  #firstUnparsed = "";

  constructor(say: (message: string) => void) {
    this.#say = say;
  }

  doubt(place: Place, what: string): void {
    this.hasDoubted = true;
    this.#say(`${this.#name(place)}: ${what}; --scan folds each hash in a line as it is written`);
  }

  /** Says something of the first place where a `kind` of thing happens. */
  remark(kind: string, line: number, describe: () => string): void {
    if (!this.#remarks.has(kind)) this.#say(`${this.source}:${line}: ${describe()}`);
    this.#remarks.add(kind);
  }

  countWithoutRecord(): void {
    this.hasFound = true;
    this.#withoutRecord++;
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

  finish(settings: Settings, isInputEmpty: boolean): void {
    const { after, logs, scan } = settings;
    for (const option of this.hasFound ? SOUGHT : []) {
      if (settings[option].length === 0 || this.matched.has(option)) continue;
      this.#say(`${flagName(option)} ${settings[option].map(quoted).join(" or ")} matched nothing`);
    }
    if (this.#withoutRecord > 0) {
      const count = this.#withoutRecord;
      this.#say(`skipped ${count} instruction${count === 1 ? "" : "s"} without a record`);
    }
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
