import { LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { type LineReader, SLICE } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import { encodeInto } from "./values/spell_string.ts";

const line = new ByteBuffer();

/** Shows one whole text after another to a reader. */
export class WholeTexts {
  readonly #createReader: () => LineReader;
  /** Kept between texts, unless an error has left it in the middle of one. */
  #reader: LineReader | undefined;

  constructor(createReader: () => LineReader) {
    this.#createReader = createReader;
  }

  read(text: string, isOneLine: boolean = isSimpleLine(text)): void {
    const reader = this.#reader ?? this.#createReader();
    this.#reader = undefined;
    if (isOneLine) {
      encodeInto(line, text);
      if (!text.endsWith("\n")) line.push(LF);
      line.noteFill();
      // A byte order mark ends a line of JSON too.
      for (let at = 0; at < line.length; at++) at = reader.readLine(line, at, 1);
      reader.end?.();
    } else {
      const input = new TextInput(reader);
      input.write(text);
      input.end();
    }
    this.#reader = reader;
  }
}

/** Whether `TextInput` would have nothing to do but to encode it. */
export function isSimpleLine(text: string): boolean {
  const end = text.indexOf("\n");
  return text.length < SLICE && (end < 0 || end === text.length - 1) && !text.includes("\r") &&
    !text.includes("\x1e") && !text.includes("\0") && text.isWellFormed();
}
