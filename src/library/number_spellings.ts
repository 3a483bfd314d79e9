/**
 * A `number` forgets how it was written: `1.10`, `1e400`, a twentieth decimal. For the values that
 * the library hands out, the spelling is kept here, so that writing them back loses nothing.
 */

const spellings = new WeakMap<object, Map<string | number, string>>();

export function rememberSpelling(holder: object, key: string | number, spelling: string): void {
  spellings.set(holder, (spellings.get(holder) ?? new Map()).set(key, spelling));
}

/** How `holder[key]` was written, unless the caller has changed it since. */
export function recallSpelling(
  holder: object,
  key: string | number,
  value: number,
): string | undefined {
  const spelling = spellings.get(holder)?.get(key);
  return spelling !== undefined && Object.is(Number(spelling), value) ? spelling : undefined;
}
