import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { spellString } from "../../bytes/spell_string.ts";
import type { Limits } from "../../options/settings.ts";
import { Field, Kind, ROOT_TOKEN, Tape } from "../../tape/tape.ts";
import { TapeBuilder } from "../../tape/tape_builder.ts";
import { PopulateError } from "../populate_error.ts";
import type { Operation } from "../types.ts";
import { type ValueWriter, walkValue } from "./walk_value.ts";

const { SYMBOL, STRING, LITERAL, HASH, ARRAY, ARGUMENTS } = Kind;

/** These strings are written once before a patch, and its operations refer to their tokens. */
const OPERATION_WORDS = ["op", "path", "value", "replace", "add", "test"];
const [OP = 0, PATH = 0, VALUE = 0, REPLACE = 0, ADD = 0, TEST = 0] = OPERATION_WORDS.map((_, i) =>
  (i + 1) * Field.SIZE
);

/** A shared buffer is dropped when it exceeds this size, so that a large call frees its memory. */
export const MAX_KEPT_BYTES: number = 2 ** 20;
let idle: TapeWriter | undefined;

/**
 * Runs `work` with the shared writer. A getter or `toJSON` that calls the library meanwhile gets a
 * new one.
 */
export function withTapeWriter<T>(work: (writer: TapeWriter) => T): T {
  const writer = idle ?? new TapeWriter();
  idle = undefined;
  const result = work(writer);
  if ((writer.tape.end + writer.tape.wordCount) * 4 <= MAX_KEPT_BYTES) idle = writer;
  return result;
}

/** Puts values on a tape just as the parser would put the text of `writeValue` there. */
class TapeWriter implements ValueWriter {
  readonly tape: Tape = new Tape();
  readonly #state = { open: ROOT_TOKEN };
  readonly #builder = new TapeBuilder(this.tape, this.#state);
  readonly #text = new ByteBuffer();
  #symbolKind: number = STRING;
  #depthLeft = 0;
  #isValid = true;

  /** Returns the token of `value`, which is all data. */
  writeDocument(value: unknown): number {
    this.#begin(ARRAY, STRING, 0);
    walkValue(value, this);
    this.#closeOpen();
    return this.tape.first(ROOT_TOKEN);
  }

  /** Like `writeDocument`, but faster for a patch, whose operations share their common strings. */
  writePatch(patch: unknown): number {
    if (!Array.isArray(patch) || "toJSON" in patch) return this.writeDocument(patch);
    const { tape } = this;
    this.#begin(ARRAY, STRING, 0);
    for (const word of OPERATION_WORDS) this.#push(STRING, word);
    const top = tape.end;
    this.open(true);
    try {
      for (let i = 0; i < patch.length; i++) {
        if (!this.#writeOperation(patch[i])) walkValue(patch[i], this);
      }
    } catch (error) {
      // Walking the whole patch again gives an error with the full path of the bad value.
      if (error instanceof PopulateError) return this.writeDocument(patch);
      throw error;
    }
    this.close();
    return top;
  }

  /** Writes an operation of the form `{ op, path, value }`. Returns false for any other form. */
  #writeOperation(operation: Operation | undefined): boolean {
    if (!hasOperationKeys(operation)) return false;
    const { op, path, value } = operation;
    const name = op === "replace" ? REPLACE : op === "add" ? ADD : op === "test" ? TEST : -1;
    if (name < 0 || typeof path !== "string") return false;
    const { tape } = this;
    this.open(false);
    tape.pushCopy(OP);
    tape.pushCopy(name);
    tape.pushCopy(PATH);
    this.#push(STRING, path);
    tape.pushCopy(VALUE);
    if (typeof value === "string") this.#push(STRING, value);
    else walkValue(value, this, operation, "value");
    this.close();
    return true;
  }

  /**
   * Writes the arguments of an instruction. Returns false if the parser might reject them, in which
   * case the caller passes them as text to get the parser's message. With `isData`, symbols are
   * written as strings, as in JSON.
   */
  writeArguments(
    values: readonly unknown[],
    { maxDepth, maxBytes }: Limits,
    isData = false,
  ): boolean {
    this.#begin(ARGUMENTS, isData ? STRING : SYMBOL, maxDepth);
    for (const value of values) walkValue(value, this);
    this.#closeOpen();
    // This bounds the size as text: an escape may double a byte, and no token needs more
    // punctuation than the root.
    const { wordCount, end } = this.tape;
    return this.#isValid && wordCount * 8 + end / Field.SIZE * "populate()".length < maxBytes;
  }

  open(isArray: boolean): void {
    if (this.#depthLeft-- <= 0) this.#isValid = false;
    if (!isArray) this.#builder.openHash(false);
    else if (!this.#builder.openArray(false)) this.#isValid = false;
  }

  close(): void {
    this.#depthLeft++;
    this.#closeOpen();
  }

  key(name: string): void {
    this.#push(this.#symbolKind, name);
    this.#builder.addKey();
  }

  string(text: string, isSymbol: boolean): void {
    this.#push(isSymbol ? this.#symbolKind : STRING, text);
    this.#endScalar();
  }

  literal(json: string): void {
    this.#push(LITERAL, json);
    this.#endScalar();
  }

  #begin(rootKind: number, symbolKind: number, maxDepth: number): void {
    this.#builder.begin(rootKind);
    this.#symbolKind = symbolKind;
    this.#depthLeft = maxDepth;
    this.#isValid = true;
  }

  #push(kind: number, text: string): void {
    spellString(this.#text, text);
    this.tape.pushScalar(kind, this.#text, 0, this.#text.length);
  }

  /** Closes a container without the builder's search for repeated keys, which no object has. */
  #closeOpen(): void {
    const { tape } = this;
    tape.setNext(this.#state.open, tape.end);
    this.#state.open = tape.outer(this.#state.open);
  }

  #endScalar(): void {
    const isItem = this.tape.kind(this.#state.open) !== HASH;
    if (isItem && !this.#builder.addItem()) this.#isValid = false;
  }
}

function hasOperationKeys(operation: Operation | undefined): operation is Operation {
  if (operation?.constructor !== Object || "toJSON" in operation) return false;
  const keys = Object.keys(operation);
  return keys.length === 3 && keys[0] === "op" && keys[1] === "path" && keys[2] === "value";
}
