/** Recognizes the unquoted values that only a log may contain. They become strings. */

import { skipMatch } from "../characters.ts";

const raw = String.raw;

/** A Rails model class prints its columns too. Python's constants are excluded: they are values. */
const CLASS_NAME = raw`(?!(?:True|False|None)(?!\w))[A-Z]\w*(?:::[A-Z]\w*)*(?:\(\w+: [^()]*\))?`;
const REGEX = raw`/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])*/[mixnu]*`;
const SPAN = raw`-?\d+(?:\.\d+)? (?:second|minute|hour|day|week|month|year)s?`;
const DURATION = raw`${SPAN}(?: and ${SPAN}|(?:, ${SPAN})+, and ${SPAN})?`;
/** A comma belongs to a URL unless what follows it could start the next item or pair. */
const URL_PART = raw`[^\s,=[\]{}()"<>]|=(?!>)|\[[^\s[\]]*\]|\([^\s()]*\)|,(?=\w)(?!\w+(?::|=>))`;
const URL = raw`[a-zA-Z][\w+.-]*://(?:${URL_PART})*`;
const VALUE_END = raw`(?=\s*(?:[,\]})]|=>|$)|\s+/[/*])`;

const LONG_URL = /^[\w+.-]+:\/\/\S+$/;
const LOG_VALUE = new RegExp(`^(?:${[URL, CLASS_NAME, REGEX, DURATION].join("|")})${VALUE_END}`);
/** How many bytes to look at. Only a URL gets more, so that a line of slashes is quick to read. */
const [SHORT, LONGEST] = [256, 16_384];

/** Where the class name, regular expression, duration or URL at `at` ends; -1 if there is none. */
export function skipLogValue(bytes: Uint8Array, at: number): number {
  const end = skipMatch(LOG_VALUE, bytes, at, SHORT);
  const mayGoOn = end < 0 ? skipMatch(LONG_URL, bytes, at, SHORT) >= 0 : end >= at + SHORT;
  return mayGoOn ? skipMatch(LOG_VALUE, bytes, at, LONGEST) : end;
}
