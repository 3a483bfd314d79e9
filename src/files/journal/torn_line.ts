import { BACKSLASH, byteSet, depthSteps, hasText, NUL, QUOTE, SPACE } from "../../bytes/ascii.ts";

const BRACKETS = depthSteps(/[[{]/, /[\]}]/);
const BETWEEN_VALUES = byteSet(/[,:]/);
const IN_NUMBER = byteSet(/[\d.eE+-]/);

/**
 * Whether `line` can be the start of a patch that was being written to the journal. This keeps a
 * file that is no journal from being truncated. After a power cut, unwritten bytes may read as
 * zeros.
 */
export function mayBeTornPatch(line: Uint8Array): boolean {
  let length = line.length;
  while (line[length - 1] === NUL) length--;
  const start = new LineStart(line.subarray(0, length));
  if (!start.takes("[")) return false;
  do {
    const op = ["add", "replace", "remove"].find((op) => start.takes(`{"op":"${op}",`));
    const isOperation = op && start.takes('"path":"/') && start.takesRestOfString() &&
      (op === "remove" || (start.takes(',"value":') && start.takesValue())) && start.takes("}");
    if (!isOperation) return false;
  } while (!start.isUsedUp && start.takes(","));
  return start.takes("]") && start.isUsedUp;
}

/** Matches the start of a line piece by piece. Past its end, everything matches. */
class LineStart {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get isUsedUp(): boolean {
    return this.#at >= this.#bytes.length;
  }

  takes(text: string): boolean {
    const left = Math.max(this.#bytes.length - this.#at, 0);
    if (!hasText(this.#bytes, this.#at, text.slice(0, left))) return false;
    this.#at += text.length;
    return true;
  }

  takesRestOfString(): boolean {
    for (let byte; !this.isUsedUp && (byte = this.#bytes[this.#at++]!) !== QUOTE;) {
      if (byte < SPACE) return false;
      if (byte === BACKSLASH) this.#at++;
    }
    return true;
  }

  /** Matches a JSON value loosely: tokens without spaces, until their brackets balance. */
  takesValue(): boolean {
    for (let depth = 0; !this.isUsedUp;) {
      const byte = this.#bytes[this.#at]!;
      const step = BRACKETS[byte]!;
      if (step > 0 || (depth > 0 && (step < 0 || BETWEEN_VALUES[byte]))) {
        depth += step;
        this.#at++;
      } else if (!this.#takesScalar()) {
        return false;
      }
      if (depth === 0) break;
    }
    return true;
  }

  #takesScalar(): boolean {
    if (this.takes('"')) return this.takesRestOfString();
    const start = this.#at;
    while (IN_NUMBER[this.#bytes[this.#at]!]) this.#at++;
    return this.#at > start || ["true", "false", "null"].some((word) => this.takes(word));
  }
}
