/** Those of `names` that `written` is probably a misspelling of. Letter case, `-` and `_` do not count. */
export function nearNames(written: string, names: readonly string[]): string[] {
  const word = simplified(written);
  const same = names.filter((name) => simplified(name) === word);
  if (same.length > 0) return same;
  return names.filter((name) =>
    (word.length > 1 && simplified(name).includes(word)) || isOneSlipFrom(simplified(name), word)
  );
}

function simplified(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, "");
}

/** Whether the two are equal once each has lost at most one character. */
function isOneSlipFrom(a: string, b: string): boolean {
  const slips = (word: string): string[] =>
    Array.from({ length: word.length + 1 }, (_, i) => word.slice(0, i) + word.slice(i + 1));
  return Math.abs(a.length - b.length) <= 1 && slips(a).some((slip) => slips(b).includes(slip));
}
