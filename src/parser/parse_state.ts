import { ROOT_TOKEN } from "../tape/tape.ts";

/** What the parser expects next. The order matters: up to `VALUE`, an operand may start. */
export const Expect = {
  /** An item or a key, or the end of a container that is empty so far. */
  FIRST_ITEM: 0,
  /** The same, after a comma. */
  NEXT_ITEM: 1,
  /** The value of a pair. */
  VALUE: 2,
  /** A comma or a closing bracket. The fast path can take over in any state up to this one. */
  SEPARATOR: 3,
  /** What follows a scalar that may be an item or a key. */
  ARROW_OR_SEPARATOR: 4,
  /** Nothing more: the argument list is closed. */
  NOTHING: 5,
} as const;

/** The parser's state between two tokens, which it shares with the fast path. */
export class ParseState {
  expecting: number = Expect.FIRST_ITEM;
  /** The innermost open container. Each one points to its parent, so the tape is the stack. */
  open = ROOT_TOKEN;
  /** How many `[` and `{` are open, and how many may be. */
  depth = 0;
  readonly maxDepth: number;
  /** The bracket that ended the last operand, or 0 if that was a scalar. */
  lastCloser = 0;
  /** Whether reading ends with the first hash, whatever follows it. */
  readsOneHash = false;

  constructor(maxDepth: number) {
    // No tape can be deeper, and a small integer keeps the comparison fast.
    this.maxDepth = Math.min(maxDepth, 2 ** 30 - 1);
  }
}
