import { byteSet, LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { isLineEnd } from "../input/lines.ts";
import { encodeStrictly } from "../input/transcoders.ts";
import { Dialect } from "../parser/dialect.ts";
import { Parser } from "../parser/parser.ts";
import { asFault } from "../rejection.ts";
import { copyToEnd } from "../tape/copy.ts";
import { Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";

/** As a string is spelled, white space starts with a space or a backslash. */
const MAY_START_OBJECT = byteSet(/[{ \\]/);

/** In an envelope, a string that holds a JSON object counts as that object. */
export class EmbeddedJson {
  readonly #maxDepth: number;
  #parser: Parser | undefined;
  readonly #source = new ByteBuffer();
  /** What the strings of the current instruction have turned out to be. */
  readonly #opened = new Map<number, number>();

  constructor(maxDepth: number) {
    this.#maxDepth = maxDepth;
  }

  forget(): void {
    if (this.#opened.size > 0) this.#opened.clear();
  }

  /** The token of the object, which is put behind the instruction, or else `value` itself. */
  open(tape: Tape, value: number): number {
    if (tape.kind(value) !== Kind.STRING) return value;
    const first = tape.words[tape.text(value)]! & 0xff;
    if (!MAY_START_OBJECT[first]) return value;
    let object = this.#opened.get(value);
    if (object === undefined) {
      const parsed = this.#parse(JSON.parse(`"${tape.spelling(value)}"`));
      object = parsed ? copyToEnd(tape, parsed, parsed.first(ROOT_TOKEN), ROOT_TOKEN) : value;
      this.#opened.set(value, object);
    }
    return object;
  }

  /** An object that is too deep is a fault of the instruction. Any other text is just a string. */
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
