import { IntStack } from "../bytes/int_stack.ts";

/**
 * The nodes that one instruction added or replaced, in the order written. Their paths and values
 * are read from the tree when the patch is printed, so nothing is copied for output that is off.
 */
export class Changes {
  /** A replaced node is stored negated. */
  readonly #entries = new IntStack();

  get length(): number {
    return this.#entries.length;
  }

  clear(): void {
    this.#entries.length = 0;
  }

  push(node: number, isAdded: boolean): void {
    this.#entries.push(isAdded ? node : -node);
  }

  node(index: number): number {
    return Math.abs(this.#entries.get(index));
  }

  isAdded(index: number): boolean {
    return this.#entries.get(index) > 0;
  }

  /** For filtering in place: `to` is never past `from`. */
  move(from: number, to: number): void {
    this.#entries.set(to, this.#entries.get(from));
  }

  setReplaced(index: number, node: number): void {
    this.#entries.set(index, -node);
  }

  truncate(length: number): void {
    this.#entries.length = length;
  }
}
