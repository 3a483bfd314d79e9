import { LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { isLineEnd, LineBuffer, type LineReader, SLICE } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import { encodeInto } from "./spell_string.ts";

const encoded = new ByteBuffer();

/** Shows one whole text after another to a reader, which is kept until one of them is rejected. */
export class WholeTexts {
  readonly #createReader: () => LineReader;
  readonly #beginText: () => void;
  #kept: { reader: LineReader; lines: LineBuffer } | undefined;

  /** `beginText` must undo all that the reader has handed on, since a text may be read twice. */
  constructor(createReader: () => LineReader, beginText: () => void) {
    this.#createReader = createReader;
    this.#beginText = beginText;
  }

  read(text: string): void {
    const kept = this.#kept;
    this.#kept = undefined;
    const isKeptSound = kept !== undefined && this.#readOn(kept.reader, kept.lines, text);
    this.#kept = isKeptSound ? kept : this.#readAfresh(text);
  }

  /** Here the line numbers run on from the texts before, so an error is not worth reporting. */
  #readOn(reader: LineReader, lines: LineBuffer, text: string): boolean {
    this.#beginText();
    try {
      if (text.length < SLICE && text.isWellFormed()) {
        encodeInto(encoded, text);
        if (!isLineEnd(encoded.bytes[encoded.length - 1]!)) encoded.push(LF);
        lines.write(encoded.take());
        lines.end();
      } else {
        readAll(reader, text);
      }
      return true;
    } catch {
      return false;
    }
  }

  #readAfresh(text: string): { reader: LineReader; lines: LineBuffer } {
    const reader = this.#createReader();
    this.#beginText();
    readAll(reader, text);
    return { reader, lines: new LineBuffer(reader) };
  }
}

function readAll(reader: LineReader, text: string): void {
  const input = new TextInput(reader);
  input.write(text);
  input.end();
}
