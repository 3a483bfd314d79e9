import { CLOSE_BRACKET, COMMA, OPEN_BRACKET } from "../../bytes/ascii.ts";
import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { decode } from "../../bytes/utf8.ts";

const FULL = 32_768;

/** Strings that are decoded together, since starting a decoder costs more than running it. */
export class StringBatch {
  readonly #json = new ByteBuffer();
  #holders: object[] = [];
  #keys: (string | number)[] = [];

  /** Shorter ones tend to repeat, and so are cached. Longer ones pay for a decoder of their own. */
  static suits(length: number): boolean {
    return length >= 12 && length < 512;
  }

  /** The packed text is to replace what `holder[key]` has by the next `add` or `deliver`. */
  add(words: Int32Array, text: number, length: number, holder: object, key: string | number): void {
    const json = this.#json;
    if (json.length > FULL) this.deliver();
    json.push(json.length === 0 ? OPEN_BRACKET : COMMA);
    json.pushValue(words, text, length, true);
    this.#holders.push(holder);
    this.#keys.push(key);
  }

  deliver(): void {
    const holders = this.#holders as Record<string | number, string>[];
    const keys = this.#keys;
    if (keys.length === 0) return;
    this.#holders = [];
    this.#keys = [];
    this.#json.push(CLOSE_BRACKET);
    const strings: string[] = JSON.parse(decode(this.#json.take()));
    for (let i = 0; i < keys.length; i++) holders[i]![keys[i]!] = strings[i]!;
  }
}
