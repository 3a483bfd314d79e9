import { LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { IntStack } from "../bytes/int_stack.ts";
import { decode } from "../bytes/utf8.ts";
import type { KeyPointer } from "../tree/indexes/key_pointer.ts";
import { NodeNumbers } from "../tree/indexes/node_numbers.ts";
import { printValue } from "../tree/print_json.ts";
import type { Store } from "../tree/store.ts";

/** The keys that one instruction knew items by. They are copied, as a removed item is soon freed. */
export class ItemNames {
  readonly #store: Store;
  readonly #items = new IntStack();
  readonly #pointers: KeyPointer[] = [];
  /** The JSON of each key, on a line of its own, and where that starts. */
  readonly #keys = new ByteBuffer();
  readonly #starts = new IntStack();
  /** For each item, its place in the lists above, counted from 1. */
  readonly #places = new NodeNumbers();

  constructor(store: Store) {
    this.#store = store;
  }

  get isEmpty(): boolean {
    return this.#items.length === 0;
  }

  clear(): void {
    while (this.#items.length > 0) this.#places.set(this.#items.pop(), 0);
    this.#pointers.length = this.#keys.length = this.#starts.length = 0;
  }

  note(item: number, pointer: KeyPointer): void {
    this.#items.push(item);
    this.#places.set(item, this.#items.length);
    this.#pointers.push(pointer);
    this.#starts.push(this.#keys.length);
    printValue(this.#keys, this.#store, pointer.keyOf(item));
    this.#keys.push(LF);
  }

  /** Such as `[name="app"]`. */
  of(item: number): string | undefined {
    const place = this.#places.get(item) - 1;
    if (place < 0) return undefined;
    const { bytes } = this.#keys;
    const start = this.#starts.get(place);
    const key = decode(bytes.subarray(start, bytes.indexOf(LF, start)));
    return `[${this.#pointers[place]!.text.slice(1)}=${key}]`;
  }
}
