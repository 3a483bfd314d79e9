/** Splits off what tools such as logrotate add to a name: a number or a date, and perhaps `.gz`. */
const ROTATED = /^(.*?[^/\\])(?:[.-](\d[\d._T:-]*))?(\.gz)?$/s;
/** A higher number is an older file, but a higher date is a newer one. */
const COUNT = /^\d{1,5}$/;

/** Returns `app.log` for `app.log`, for `app.log.2.gz` and for `app.log-20310405`. */
export function logNameOf(path: string): string {
  return ROTATED.exec(path)?.[1] ?? path;
}

export function isRotatedName(path: string): boolean {
  return logNameOf(path) !== path;
}

/** Sorts the names of one log from its oldest file to its newest, and other names as text. */
export function compareNames(a: string, b: string): number {
  const [[, logA = a, suffixA], [, logB = b, suffixB]] = [split(a), split(b)];
  if (logA !== logB) return logA < logB ? -1 : 1;
  if (suffixA === suffixB) return b.length - a.length;
  if (!suffixA || !suffixB) return suffixA ? -1 : 1;
  if (COUNT.test(suffixA) && COUNT.test(suffixB)) return Number(suffixB) - Number(suffixA);
  return suffixA < suffixB ? -1 : 1;
}

function split(path: string): (string | undefined)[] {
  return ROTATED.exec(path) ?? [];
}
