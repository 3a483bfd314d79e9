import { LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { encodeInto } from "../bytes/spell_string.ts";
import { type LineReader, SLICE } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";

const line = new ByteBuffer();

/**
 * Passes complete strings to a `LineReader`, which it reuses. A single line bypasses `TextInput`.
 */
export class WholeTextReader {
  readonly #createReader: () => LineReader;
  /** The reader for the next text. An error drops it, since it may be in the middle of a text. */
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
      // The reader can stop before the line feed, since a byte order mark also ends a line of JSON.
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

/** Whether the text is one short line, which `TextInput` would only encode as UTF-8. */
export function isSimpleLine(text: string): boolean {
  const end = text.indexOf("\n");
  return text.length < SLICE && (end < 0 || end === text.length - 1) && !text.includes("\r") &&
    !text.includes("\x1e") && !text.includes("\0") && text.isWellFormed();
}
