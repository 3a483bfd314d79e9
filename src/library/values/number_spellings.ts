/**
 * A `number` forgets how it was written: `1.10`, `1e400`, a twentieth decimal. For the values that
 * the library hands out, the spelling is kept here, so that writing them back loses nothing.
 */

/** Its constructor returns the given object, so a subclass adds its private fields to that. */
class FieldHost {
  constructor(holder: object) {
    return holder;
  }
}

/**
 * Stores spellings in a private field of the object or array that holds the numbers. The field is
 * as invisible as an entry in a `WeakMap`, and far cheaper to make and collect.
 */
class NumberSpellings extends FieldHost {
  readonly #spellings: string[] | Map<string | number, string> = Array.isArray(this)
    ? []
    : new Map();

  static remember(holder: object, key: string | number, spelling: string): void {
    const spellings = (#spellings in holder ? holder : new NumberSpellings(holder)).#spellings;
    if (Array.isArray(spellings)) spellings[key as number] = spelling;
    else spellings.set(key, spelling);
  }

  /** How `holder[key]` was written, unless the caller has changed it since. */
  static recall(holder: object, key: string | number, value: number): string | undefined {
    if (!(#spellings in holder)) return undefined;
    const spellings = holder.#spellings;
    const spelling = Array.isArray(spellings) ? spellings[key as number] : spellings.get(key);
    return spelling !== undefined && Object.is(Number(spelling), value) ? spelling : undefined;
  }
}

export const { remember: rememberSpelling, recall: recallSpelling } = NumberSpellings;
