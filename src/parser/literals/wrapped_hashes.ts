/** Hashes that a log prints inside something else, and `--scan` takes as themselves. */

import { hasText, LESS, OPEN_BRACE, PERCENT, POUND } from "../../bytes/ascii.ts";
import { skipMatch } from "../characters.ts";

const PARAMETERS = "<ActionController::Parameters ";
const ELIXIR_MAP = /^%(?:[A-Z][\w.]*)?(?=\{)/;
const AFTER_PARAMETERS = /^(?:permitted: \w+)?>/;

/** Where the `{` is if Elixir's `%{` or `%Name{` stands at `at`, else -1. */
export function skipElixirSign(bytes: Uint8Array, at: number): number {
  return bytes[at] === PERCENT ? skipMatch(ELIXIR_MAP, bytes, at, 128) : -1;
}

/** Where the `{` is if Rails' parameters start at `at`, else -1. */
export function skipParametersStart(bytes: Uint8Array, at: number): number {
  if (bytes[at] === POUND) at++;
  if (bytes[at] !== LESS || !hasText(bytes, at, PARAMETERS)) return -1;
  return bytes[at + PARAMETERS.length] === OPEN_BRACE ? at + PARAMETERS.length : -1;
}

/** Where they end, if `at` is what follows their hash; else -1. */
export function skipParametersEnd(bytes: Uint8Array, at: number): number {
  return skipMatch(AFTER_PARAMETERS, bytes, at, 32);
}
