import { skipMatch } from "../characters.ts";

const any = (...patterns: string[]): string => `(?:${patterns.join("|")})`;
const raw = String.raw;

const OFFSET = raw`[-+]\d\d(?::?\d\d){0,2}`;
const FRACTION = raw`(?:\.\d+| \d+/\d+)?`;
const ZONE = raw`(?:Z|${OFFSET}| (?:[A-Z][A-Za-z]{0,5}|${OFFSET})(?: ${OFFSET})?)?`;
const DAY = any(
  raw`-?\d{4,}-\d\d-\d\d`,
  raw`(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun), \d\d? [A-Z][a-z]{2} -?\d{4,}`,
);
const MOMENT = raw`${DAY}(?:[ T]\d\d:\d\d:\d\d${FRACTION}${ZONE})?`;
const NUMBER = raw`[-+]?\d[\d_]*(?:\.\d+)?(?:e[-+]?\d+)?`;
const NOT_FINITE = "NaN|-?Infinity";
const RATIONAL = raw`\(${NUMBER}/\d+\)`;
const PART = any(NUMBER, NOT_FINITE, RATIONAL);
const COMPLEX = raw`\(${PART}[-+]${PART}\*?i\)`;
const UNWRITABLE = any(MOMENT, NOT_FINITE, RATIONAL, COMPLEX);
const BOUND = any(UNWRITABLE, NUMBER, "nil", raw`:?"(?:[^"\\]|\\.)*"`, "'[^']*'", raw`:\w+[?!]?`);
const RANGE = any(raw`${BOUND}\.\.\.?${BOUND}?`, raw`\.\.\.?${BOUND}`);
const CYCLE = raw`\[\.\.\.\]|\{\.\.\.\}`;
const INSPECTED = new RegExp(raw`^${any(RANGE, UNWRITABLE, CYCLE)}(?![\w.:+-])`);

/**
 * Where the date, time, range, rational, `NaN`, `Infinity` or cycle mark at `at` ends, as Ruby and
 * ActiveSupport print them; -1 if there is none.
 */
export function skipInspectedValue(bytes: Uint8Array, at: number): number {
  return skipMatch(INSPECTED, bytes, at);
}
