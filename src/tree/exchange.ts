// Also compiled into the kernel: kernel/README.md says what it may contain.

/**
 * Carries a tree between JavaScript and the kernel. Each part of the tree passes all of its state
 * through, always in the same order, and keeps what comes back. So one list serves both ways.
 */
export interface Exchange {
  number(value: number): number;
  flag(value: boolean): boolean;
  /** Only the first `used` words matter. */
  array(words: Int32Array<ArrayBuffer>, used: number): Int32Array<ArrayBuffer>;
}
