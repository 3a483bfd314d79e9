import { byteSet, LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { isLineEnd } from "../input/lines.ts";
import { encodeStrictly } from "../input/transcoders.ts";
import { Dialect } from "../parser/dialect.ts";
import { Parser } from "../parser/parser.ts";
import { asFault } from "../rejection.ts";
import { copyToEnd } from "../tape/copy.ts";
import { Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { copyLines } from "../tape/token_lines.ts";

/** The first byte of an escaped string that may hold an object. A backslash may be white space. */
const MAY_START_OBJECT = byteSet(/[{ \\]/);

/** Parses strings in an envelope that hold a JSON object, so that pointers can go into them. */
export class EmbeddedJson {
  readonly #maxDepth: number;
  #parser: Parser | undefined;
  readonly #source = new ByteBuffer();
  /** Caches the result of `open` for each string of the current instruction. */
  readonly #opened = new Map<number, number>();

  constructor(maxDepth: number) {
    this.#maxDepth = maxDepth;
  }

  forget(): void {
    if (this.#opened.size > 0) this.#opened.clear();
  }

  /**
   * If `value` is a string that holds an object, appends that object to the tape and returns its
   * token. Otherwise returns `value`.
   */
  open(tape: Tape, value: number): number {
    if (tape.kind(value) !== Kind.STRING) return value;
    const first = tape.words[tape.text(value)]! & 0xff;
    if (!MAY_START_OBJECT[first]) return value;
    let object = this.#opened.get(value);
    if (object === undefined) {
      const parsed = this.#parse(JSON.parse(`"${tape.spelling(value)}"`));
      if (parsed && tape.lines) copyLines(tape.lines, value, tape.next(value), tape.end);
      object = parsed ? copyToEnd(tape, parsed, parsed.first(ROOT_TOKEN), ROOT_TOKEN) : value;
      this.#opened.set(value, object);
    }
    return object;
  }

  /** Returns `undefined` if the text is not an object. One that is too deep throws a `Fault`. */
  #parse(text: string): Tape | undefined {
    const json = text.replace(/^[ \t\r\n]+/, "").trimEnd();
    if (!json.startsWith("{") || !json.endsWith("}")) return;
    const parser = this.#parser ??= new Parser(this.#maxDepth);
    const source = this.#source;
    source.length = 0;
    source.pushBytes(encodeStrictly(json));
    source.push(LF);
    source.noteFill();
    try {
      let isWhole = parser.readFirstLine(source, 0, Dialect.JSON);
      while (!isWhole && parser.at + 1 < source.length && isLineEnd(source.bytes[parser.at]!)) {
        isWhole = parser.readNextLine(source, parser.at + 1);
      }
      return isWhole && parser.at + 1 === source.length ? parser.tape : undefined;
    } catch (error) {
      if (asFault(error).problem.code === "max-depth") throw error;
    }
  }
}
