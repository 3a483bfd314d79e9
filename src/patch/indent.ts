import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  LF,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { CHUNK_SIZE } from "../tree/print_json.ts";

const INDENT = 2;

/** Indents compact JSON as `JSON.stringify(value, null, 2)` would. */
export class Indenter {
  readonly #out = new ByteBuffer();
  #depth = 0;
  #justOpened = false;
  #inString = false;
  #escaped = false;

  /** Yields the indented text in chunks. A later call continues the same document. */
  *indent(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
    for (const json of chunks) {
      for (let at = 0; at < json.length;) {
        at = this.#write(json, at);
        yield this.#out.take();
      }
    }
  }

  /** Consumes input from `at` until a chunk of output is ready, and returns where it stopped. */
  #write(json: Uint8Array, at: number): number {
    for (; at < json.length && this.#out.length < CHUNK_SIZE; at++) {
      const byte = json[at]!;
      if (!this.#inString) {
        this.#layOut(byte);
        continue;
      }
      this.#out.push(byte);
      this.#inString = byte !== QUOTE || this.#escaped;
      this.#escaped = byte === BACKSLASH && !this.#escaped;
    }
    return at;
  }

  #layOut(byte: number): void {
    const closes = byte === CLOSE_BRACE || byte === CLOSE_BRACKET;
    if (closes) this.#depth--;
    if (closes !== this.#justOpened) this.#breakLine();
    this.#out.push(byte);
    this.#justOpened = byte === OPEN_BRACE || byte === OPEN_BRACKET;
    if (this.#justOpened) this.#depth++;
    else if (byte === COMMA) this.#breakLine();
    else if (byte === COLON) this.#out.push(SPACE);
    else if (byte === QUOTE) this.#inString = true;
  }

  #breakLine(): void {
    this.#out.push(LF);
    for (let i = this.#depth * INDENT; i > 0; i--) this.#out.push(SPACE);
  }
}
