/** A node is six words, and is known by the offset of the first. */
export const Field = {
  PARENT: 0,
  /** Siblings form a ring in key order, so one link from the parent reaches both ends. */
  NEXT: 1,
  KEY: 2,
  KEY_HASH: 3,
  /** An object's last child, or a leaf's text. */
  CONTENT: 4,
  STATE: 5,
  SIZE: 6,
} as const;

/**
 * Objects with up to this many children are searched along their ring. Most are that small, and
 * staying out of the index spares them its memory and a cache miss for each key.
 */
const MAX_UNINDEXED = 8;
const ONE_CHILD = 8;

/** A state holds the type, the mark, and above them an object's children, counted until `INDEXED`. */
export const State = {
  TYPE_BITS: 3,
  MARK: 4,
  ONE_CHILD,
  INDEXED: (MAX_UNINDEXED + 1) * ONE_CHILD,
} as const;
