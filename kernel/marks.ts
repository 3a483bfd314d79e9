export const MARK =
  "// Also compiled into the kernel: kernel/README.md says what it may contain.\n";

/** Lists the files that lack the mark or should not have it. `sources` maps paths to texts. */
export function faultsInMarks(
  sources: ReadonlyMap<string, string>,
  compiled: ReadonlySet<string>,
): string[] {
  return [...sources].flatMap(([path, text]) => {
    if (!compiled.has(path)) {
      return text.includes(MARK) ? `${path} is not compiled: remove its mark` : [];
    }
    return text.startsWith(MARK) ? [] : `${path} is compiled: start it with\n${MARK}`;
  });
}
