import { LF } from "../bytes/ascii.ts";
import { detectEncoding } from "./detect_encoding.ts";
import { LineBuffer, type LineReader, SLICE } from "./lines.ts";
import { concat, encodeStrictly, type Transcoder, transcoderFor } from "./transcoders.ts";

const NO_BYTES = new Uint8Array();

/** Cuts a chunk into pieces of at most `SLICE` bytes or characters. */
export function* slices<T extends Uint8Array | string>(chunk: T): Generator<T> {
  for (let at = 0; at < chunk.length; at += SLICE) {
    const end = at + SLICE;
    yield (typeof chunk === "string" ? chunk.slice(at, end) : chunk.subarray(at, end)) as T;
  }
}

/**
 * Turns chunks into lines of UTF-8 for a reader. A chunk is a string or bytes in any encoding, and
 * may end anywhere.
 */
export class TextInput {
  readonly lines: LineBuffer;
  readonly #namedEncoding: string | undefined;
  /** The first bytes, which are held back until the encoding is known. */
  #head: Uint8Array | undefined = NO_BYTES;
  #transcoder: Transcoder | undefined;
  /** The first half of a surrogate pair that the end of a chunk has split. */
  #highSurrogate = "";

  /** The encoding of the bytes, once it is known. */
  encoding: string | undefined;

  /** `resumed` is for input that starts in the middle of a file. */
  constructor(
    reader: LineReader,
    encoding?: string,
    resumed?: { line: number; encoding?: string | undefined },
  ) {
    this.lines = new LineBuffer(reader, resumed?.line);
    this.#namedEncoding = encoding;
    if (resumed?.encoding) this.#useEncoding(resumed.encoding);
  }

  get isBetweenInstructions(): boolean {
    return !this.#head?.length && this.lines.isBetweenInstructions;
  }

  write(chunk: Uint8Array | string): void {
    for (const slice of slices(chunk)) {
      if (typeof slice !== "string") {
        this.#writeBytes(slice, false);
        continue;
      }
      if (this.#head?.length) this.#writeBytes(NO_BYTES, true);
      this.#writeText(slice, false);
    }
  }

  /** Ends the text without ending the reader, which may continue with another source. */
  endLastLine(): void {
    if (this.#head?.length !== 0) this.#writeBytes(NO_BYTES, true);
    if (this.#highSurrogate) this.#writeText("", true);
    this.#transcoder = undefined;
    if (this.lines.isMidLine) this.lines.write(Uint8Array.of(LF));
  }

  end(): void {
    this.endLastLine();
    this.lines.end();
  }

  #writeBytes(bytes: Uint8Array, last: boolean): void {
    if (this.#head) {
      bytes = concat(this.#head, bytes);
      const encoding = detectEncoding(bytes, last, this.#namedEncoding);
      if (!encoding) return void (this.#head = Uint8Array.from(bytes));
      this.#useEncoding(encoding);
    }
    if (this.#transcoder) this.#writeText(this.#transcoder(bytes, last), last);
    else this.lines.write(bytes);
  }

  #useEncoding(encoding: string): void {
    this.encoding = encoding;
    this.#head = undefined;
    this.#transcoder = transcoderFor(encoding);
  }

  #writeText(piece: string, last: boolean): void {
    const text = this.#highSurrogate + piece;
    const cutInPair = !last && (text.charCodeAt(text.length - 1) & 0xfc00) === 0xd800;
    this.#highSurrogate = cutInPair ? text.slice(-1) : "";
    this.lines.write(encodeStrictly(cutInPair ? text.slice(0, -1) : text));
  }
}
