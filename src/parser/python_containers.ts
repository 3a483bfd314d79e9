import { hasText, OPEN_PAREN } from "../bytes/ascii.ts";

/** A hash or an array that Python writes with parentheses. */
export interface Form {
  readonly opener: string;
  readonly closer: string;
  readonly isHash: boolean;
}

export const ORDERED_DICT = "OrderedDict(";
export const TUPLE: Form = { opener: "(", closer: ")", isHash: false };
/** Each key and its value are written as a tuple. */
export const PAIRS: Form = { opener: `${ORDERED_DICT}[`, closer: "])", isHash: true };
const DICT: Form = { opener: `${ORDERED_DICT}{`, closer: "})", isHash: true };
const NO_PAIRS: Form = { opener: ORDERED_DICT, closer: ")", isHash: true };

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

/** Which of the parser's open containers have such a form. The tape does not tell. */
export class PythonContainers {
  readonly #open: OpenForm[] = [];

  get isAnyOpen(): boolean {
    return this.#open.length > 0;
  }

  /** The innermost of `depth` open containers, if it is one of these. */
  innermost(depth: number): OpenForm | undefined {
    const last = this.isAnyOpen ? this.#open.at(-1) : undefined;
    return last?.depth === depth ? last : undefined;
  }

  count(form: Form): number {
    return this.#open.filter((open) => open.form === form).length;
  }

  open(form: Form, depth: number): void {
    this.#open.push({ form, depth, isInPair: false });
  }

  close(): void {
    this.#open.pop();
  }

  clear(): void {
    if (this.isAnyOpen) this.#open.length = 0;
  }
}
