// Also compiled into the kernel: kernel/README.md says what it may contain.

/** A node is six words, and is known by the offset of the first. */
export const Field = {
  PARENT: 0,
  /** Siblings form a ring in order, so one link from the parent reaches both ends. */
  NEXT: 1,
  /** This way there is no ring: the first child has `NONE`. */
  PREVIOUS: 2,
  /** The text of its key. An item has `~index` instead, as of the last time that was noted. */
  KEY: 3,
  /** A container's last child, or a leaf's text. */
  CONTENT: 4,
  STATE: 5,
  SIZE: 6,
} as const;

/**
 * What a node holds. `JSON_TEXT` is finished JSON: a number, a boolean, `null`, or a whole array
 * that nobody has reached into. One that has been opened is an `ARRAY`, with a child for each item.
 */
export const Type = { OBJECT: 0, ARRAY: 1, STRING: 2, JSON_TEXT: 3 } as const;

/** A state holds the type, two flags, and above them a count: of children, or of a leaf's bytes. */
export const State = {
  TYPE_BITS: 3,
  MARK: 4,
  /** An object's children are in the `ChildIndex`, or an array's are in an `ItemList`. */
  INDEXED: 8,
  COUNT_SHIFT: 4,
  /** A leaf that is longer has this count, and its text is measured. */
  MAX_COUNT: 2 ** 28 - 1,
  /** No leaf is indexed, so no live node has this state. */
  FREE: 8 | 3,
} as const;

export const Node = { NONE: 0, ROOT: Field.SIZE } as const;
