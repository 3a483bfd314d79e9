import { LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { IntStack } from "../bytes/int_stack.ts";
import { decode } from "../bytes/utf8.ts";
import type { KeyPointer } from "../tree/indexes/key_pointer.ts";
import { NodeIntMap } from "../tree/indexes/node_int_map.ts";
import { printValue } from "../tree/print_json.ts";
import type { Store } from "../tree/store.ts";

/**
 * The keys by which one instruction identified array items, for showing in paths. They are copied,
 * because a removed item is freed before its path is printed.
 */
export class ItemNames {
  readonly #store: Store;
  readonly #items = new IntStack();
  readonly #pointers: KeyPointer[] = [];
  /** The JSON of each key, one to a line, and the offset where each starts. */
  readonly #keys = new ByteBuffer();
  readonly #starts = new IntStack();
  /** For each item, its position in the lists above, counted from 1. */
  readonly #positions = new NodeIntMap();

  constructor(store: Store) {
    this.#store = store;
  }

  get isEmpty(): boolean {
    return this.#items.length === 0;
  }

  clear(): void {
    while (this.#items.length > 0) this.#positions.set(this.#items.pop(), 0);
    this.#pointers.length = this.#keys.length = this.#starts.length = 0;
  }

  note(item: number, pointer: KeyPointer): void {
    this.#items.push(item);
    this.#positions.set(item, this.#items.length);
    this.#pointers.push(pointer);
    this.#starts.push(this.#keys.length);
    printValue(this.#keys, this.#store, pointer.keyOf(item));
    this.#keys.push(LF);
  }

  /** Returns an item's name, such as `[name="app"]`, if it has one. */
  of(item: number): string | undefined {
    const position = this.#positions.get(item) - 1;
    if (position < 0) return undefined;
    const { bytes } = this.#keys;
    const start = this.#starts.get(position);
    const key = decode(bytes.subarray(start, bytes.indexOf(LF, start)));
    return `[${this.#pointers[position]!.text.slice(1)}=${key}]`;
  }
}
