import { hasText, OPEN_PAREN } from "../bytes/ascii.ts";

/** A hash or an array that Python writes with parentheses. */
export interface Form {
  readonly opener: string;
  readonly closer: string;
  readonly isHash: boolean;
}

export const ORDERED_DICT = "OrderedDict(";
export const TUPLE: Form = { opener: "(", closer: ")", isHash: false };
/** An `OrderedDict` in which each key and its value are written as a tuple. */
export const PAIRS: Form = { opener: `${ORDERED_DICT}[`, closer: "])", isHash: true };
const DICT: Form = { opener: `${ORDERED_DICT}{`, closer: "})", isHash: true };
const NO_PAIRS: Form = { opener: ORDERED_DICT, closer: ")", isHash: true };

/** A container of such a form that the parser has opened and not yet closed. */
export interface OpenForm {
  readonly form: Form;
  /** How many containers are open, this one included. */
  readonly depth: number;
  /** Whether the `(` of a pair has been read, and not yet its `)`. */
  isInPair: boolean;
}

export function formAt(bytes: Uint8Array, at: number): Form | undefined {
  if (bytes[at] === OPEN_PAREN) return TUPLE;
  if (!hasText(bytes, at, ORDERED_DICT)) return undefined;
  if (hasText(bytes, at, `${ORDERED_DICT})`)) return NO_PAIRS;
  return [PAIRS, DICT].find(({ opener }) => hasText(bytes, at, opener));
}
