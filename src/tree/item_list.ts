import { allocateWords } from "../bytes/allocate.ts";

/** The items of a long array by index. It keeps a gap where it was last edited, so runs of edits are cheap. */
export class ItemList {
  #items: Int32Array<ArrayBuffer>;
  #gapStart = 0;
  #gapEnd: number;

  constructor(capacity: number) {
    this.#items = allocateWords(this.#gapEnd = capacity);
  }

  /** The item's node, or `undefined` outside the list. */
  at(index: number): number | undefined {
    return this.#items[index < this.#gapStart ? index : index - this.#gapStart + this.#gapEnd];
  }

  insert(index: number, node: number): void {
    if (this.#gapStart === this.#gapEnd) this.#grow();
    this.#moveGap(index);
    this.#items[this.#gapStart++] = node;
  }

  remove(index: number): void {
    this.#moveGap(index);
    this.#gapEnd++;
  }

  #moveGap(to: number): void {
    const [start, end] = [this.#gapStart, this.#gapEnd];
    if (to < start) this.#items.copyWithin(end - (start - to), to, start);
    else if (to > start) this.#items.copyWithin(start, end, end + (to - start));
    this.#gapStart = to;
    this.#gapEnd = to + end - start;
  }

  #grow(): void {
    const full = this.#items;
    this.#items = allocateWords(this.#gapEnd = full.length * 2);
    this.#items.set(full);
    this.#gapStart = full.length;
  }
}
