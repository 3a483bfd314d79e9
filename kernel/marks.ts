export const MARK =
  "// Also compiled into the kernel: kernel/README.md says what it may contain.\n";

/** What is wrong with the first lines of `sources`, which are texts by their paths. */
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
