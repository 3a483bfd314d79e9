/** File times come from a coarse clock, which can lag by up to this much. */
export const TICK_MS = 10;

/** Returns the result of a file operation, or `fallback` if the operation fails. */
export function attemptOr<T>(fallback: T, work: () => T): T {
  try {
    return work();
  } catch {
    return fallback;
  }
}

export function infoOf(path: string): Deno.FileInfo | undefined {
  return attemptOr(undefined, () => Deno.statSync(path));
}

export function inodeOf({ dev, ino, birthtime }: Deno.FileInfo): string {
  return `${dev}:${ino ?? birthtime?.getTime()}`;
}

export function timeOf({ mtime }: Deno.FileInfo): number {
  return mtime?.getTime() ?? 0;
}

/** Returns a test for the files that a run with this journal writes, which are never input. */
export function ownFileTest(journal?: string): (path: string, info: Deno.FileInfo) => boolean {
  const inodes = (journal ? [journal, `${journal}.position`] : [])
    .flatMap((path) => infoOf(path) ?? []).map(inodeOf);
  return (path, info) => path.endsWith(".populate-draft") || inodes.includes(inodeOf(info));
}

/** A path with `*` or `?` is a pattern, unless a file has exactly that name. */
export function isPattern(path: string): boolean {
  return /[*?]/.test(path) && !infoOf(path);
}
