// Also compiled into the kernel: kernel/README.md says what it may contain.

/** The layout of a node. A node takes six words, and is identified by the offset of the first. */
export const Field = {
  PARENT: 0,
  /** The next sibling. The list is circular, so the last child also leads to the first. */
  NEXT: 1,
  /** The previous sibling. This direction is not circular: the first child has `NONE`. */
  PREVIOUS: 2,
  /** The offset of the key's text. An array item has `~index` instead, as set by `noteIndex`. */
  KEY: 3,
  /** A container's last child, or a leaf's text. */
  CONTENT: 4,
  STATE: 5,
  SIZE: 6,
} as const;

/**
 * What a node holds. `JSON_TEXT` is serialised JSON: a number, a boolean, `null`, or a whole array
 * whose items have not been needed yet. `openArray` turns such an array into an `ARRAY`, which has
 * a child for each item.
 */
export const Type = { OBJECT: 0, ARRAY: 1, STRING: 2, JSON_TEXT: 3 } as const;

/** The `STATE` word holds the type, two flags, and a count of children or of a leaf's bytes. */
export const State = {
  TYPE_BITS: 3,
  MARK: 4,
  /** An object's children are in the `ChildIndex`, or an array's are in an `ItemList`. */
  INDEXED: 8,
  COUNT_SHIFT: 4,
  /** A longer leaf also has this count, and its length is found by scanning its text. */
  MAX_COUNT: 2 ** 28 - 1,
  /** No leaf is indexed, so no live node has this state. */
  FREE: 8 | 3,
} as const;

export const Node = { NONE: 0, ROOT: Field.SIZE } as const;
