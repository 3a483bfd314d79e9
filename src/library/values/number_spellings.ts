/**
 * A `number` forgets how it was written: `1.10`, `1e400`, a twentieth decimal. For the values that
 * the library hands out, the spelling is kept here, so that writing them back loses nothing.
 */

/** A subclass puts its fields on whatever this constructor returns. */
class Host {
  constructor(holder: object) {
    return holder;
  }
}

/** A private field is as invisible as an entry in a `WeakMap`, and far cheaper to make and collect. */
class Spelled extends Host {
  readonly #spellings: string[] | Map<string | number, string> = Array.isArray(this)
    ? []
    : new Map();

  static remember(holder: object, key: string | number, spelling: string): void {
    const spellings = (#spellings in holder ? holder : new Spelled(holder)).#spellings;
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

export const { remember: rememberSpelling, recall: recallSpelling } = Spelled;
