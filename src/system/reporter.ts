import { CapacityError } from "../bytes/allocate.ts";
import { printable } from "../printable.ts";
import type { Problem, Rejection } from "../rejection.ts";
import type { Output } from "./environment.ts";
import { ExitStatus, explain, Failure, Stop } from "./failure.ts";
import { StandardStream } from "./standard_stream.ts";

const CLEAR_LINE = "\r\x1b[K";
const [BOLD, RED, CYAN] = [1, 31, 36];

/** The blanks that take as many terminal cells as the first `count` characters of `text`. */
function blanksUnder(text: string, count: number): string {
  const wide = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu;
  const shown = [...text].slice(0, count).join("");
  return shown.replace(/\p{M}/gu, "").replace(wide, "  ").replace(/./gu, " ");
}

/** All that goes to stderr. Messages wait for `flush`, since a bad file can cause millions. */
export class Reporter {
  readonly #stderr: StandardStream;
  readonly isTerminal: boolean;
  #pending = "";
  #showsStatus = false;

  constructor(stderr: Output) {
    this.#stderr = new StandardStream(stderr);
    this.isTerminal = this.#stderr.isTerminal;
  }

  say(message: string): void {
    this.#pending += `populate: ${printable(message)}\n`;
  }

  reject(source: string, { line, column, reason, excerpt, caret, hint }: Rejection): void {
    this.#pending += `${this.#paint(BOLD, `${printable(source)}:${line}:${column}:`)} ${reason}\n` +
      `  ${excerpt}\n  ${blanksUnder(excerpt, caret)}${this.#paint(RED, "^")}\n` +
      this.#hintLine(hint);
  }

  /** Like `reject`, for a source that has no lines and whose text is not to be shown. */
  rejectWhole(source: string, { reason, hint }: Problem): void {
    this.#pending += `${this.#paint(BOLD, `${printable(source)}:`)} ${reason}\n` +
      this.#hintLine(hint);
  }

  /** Shows a line on the terminal until something else is written there. */
  showStatus(status: string): void {
    this.#write(CLEAR_LINE + status);
    this.#showsStatus = true;
  }

  clearStatus(): void {
    if (this.#showsStatus) this.#write(CLEAR_LINE);
    this.#showsStatus = false;
  }

  flush(): void {
    if (this.#pending === "") return;
    this.clearStatus();
    this.#write(this.#pending);
    this.#pending = "";
  }

  /** Does the whole work of a command, and returns its exit status. */
  async run(work: () => number | Promise<number>): Promise<number> {
    try {
      return await work();
    } catch (error) {
      return this.fail(error);
    } finally {
      this.finish();
    }
  }

  /** Says what has ended a command, and returns its exit status. */
  fail(error: unknown): number {
    if (error instanceof Stop || error instanceof Deno.errors.BrokenPipe) return ExitStatus.OK;
    if (error instanceof Failure) this.say(error.message);
    else if (error instanceof CapacityError) {
      this.say(`${error.message}; split the input by top-level key, as cluster.ts does`);
    } else this.say(`stopped by an unexpected error: ${explain(error)}`);
    return ExitStatus.FAILED;
  }

  finish(): void {
    this.clearStatus();
    this.flush();
  }

  #hintLine(hint: string | undefined): string {
    return hint ? `  ${this.#paint(CYAN, "hint:")} ${hint}\n` : "";
  }

  #paint(style: number, text: string): string {
    return this.isTerminal && !Deno.noColor ? `\x1b[${style}m${text}\x1b[0m` : text;
  }

  #write(text: string): void {
    try {
      this.#stderr.writeText(text);
    } catch {
      // There is nowhere left to report to, and the exit status still tells.
    }
  }
}
