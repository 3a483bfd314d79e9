/** The times of files come from a clock that lags by up to a tick. */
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

/** Tells the files that a run with this journal writes, which it must never take for input. */
export function isFileOf(journal?: string): (path: string, info: Deno.FileInfo) => boolean {
  const inodes = (journal ? [journal, `${journal}.position`] : [])
    .flatMap((path) => infoOf(path) ?? []).map(inodeOf);
  return (path, info) => path.endsWith(".populate-draft") || inodes.includes(inodeOf(info));
}

export function isPattern(path: string): boolean {
  return /[*?]/.test(path) && !infoOf(path);
}
