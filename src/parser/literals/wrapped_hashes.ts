import { hasText, OPEN_BRACE, PERCENT, POUND } from "../../bytes/ascii.ts";
import { skipMatch } from "../characters.ts";
import type { Scanner } from "../scanner.ts";

const PARAMETERS = "<ActionController::Parameters ";
const ELIXIR_MAP = /^%(?:[A-Z][\w.]*)?(?=\{)/;
const NODE_NOTES = /^(?:<ref \*\d+> )?(?:\[Object: null prototype\] )?(?<= )(?=\{)/;
const AFTER_PARAMETERS = /^(?:permitted: \w+)?>/;

/** Skips what Elixir, Node and Rails print around a hash, so that `--scan` reads the hash alone. */
export class HashWrappers {
  /** How many of the open hashes are Rails parameters, which have a suffix as well as a prefix. */
  open = 0;

  /** Moves on to the `{`, if `%{`, `%Name{`, `<ref *1> {` or parameters start here. */
  skipStart(scanner: Scanner): boolean {
    const { bytes, at } = scanner;
    if (bytes[at] === PERCENT) return moveTo(scanner, skipMatch(ELIXIR_MAP, bytes, at, 128));
    if (hasText(bytes, at, "<ref ") || hasText(bytes, at, "[Object: ")) {
      return moveTo(scanner, skipMatch(NODE_NOTES, bytes, at, 64));
    }
    const start = bytes[at] === POUND ? at + 1 : at;
    const brace = start + PARAMETERS.length;
    if (!hasText(bytes, start, PARAMETERS) || bytes[brace] !== OPEN_BRACE) return false;
    this.open++;
    return moveTo(scanner, brace);
  }

  /** Moves past the end of parameters, if that is what follows the hash that has just closed. */
  skipEnd(scanner: Scanner): boolean {
    const isEnd = this.open > 0 &&
      moveTo(scanner, skipMatch(AFTER_PARAMETERS, scanner.bytes, scanner.at, 32));
    if (isEnd) this.open--;
    return isEnd;
  }
}

function moveTo(scanner: Scanner, at: number): boolean {
  if (at >= 0) scanner.at = at;
  return at >= 0;
}
