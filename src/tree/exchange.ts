// Also compiled into the kernel: kernel/README.md says what it may contain.

/**
 * Transfers a tree's state between JavaScript and the kernel. Each part of the tree passes all its
 * fields through these methods in a fixed order, and stores what they return. So the same code
 * serves for both directions.
 */
export interface Exchange {
  number(value: number): number;
  flag(value: boolean): boolean;
  /** Only the first `used` words matter. */
  array(words: Int32Array<ArrayBuffer>, used: number): Int32Array<ArrayBuffer>;
}
