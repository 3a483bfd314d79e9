import { CLOSE_BRACKET, COMMA, OPEN_BRACKET } from "../../bytes/ascii.ts";
import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { decode } from "../../bytes/utf8.ts";

const MAX_BATCH_BYTES = 32_768;

/** Decodes many strings in one call, since calling a decoder costs more than the decoding. */
export class StringBatch {
  readonly #json = new ByteBuffer();
  #holders: object[] = [];
  #keys: (string | number)[] = [];

  /** Shorter strings tend to repeat and are cached. Longer ones are worth a call of their own. */
  static suits(length: number): boolean {
    return length >= 12 && length < 512;
  }

  /** Queues packed text. `flush` stores it as `holder[key]`, and a later `add` may flush. */
  add(words: Int32Array, text: number, length: number, holder: object, key: string | number): void {
    const json = this.#json;
    if (json.length > MAX_BATCH_BYTES) this.flush();
    json.push(json.length === 0 ? OPEN_BRACKET : COMMA);
    json.pushValue(words, text, length, true);
    this.#holders.push(holder);
    this.#keys.push(key);
  }

  flush(): void {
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
