// Also compiled into the kernel: kernel/README.md says what it may contain.

import { OPEN_BRACE } from "../../bytes/ascii.ts";
import { skipSpaces } from "../../parser/characters.ts";
import type { Parser } from "../../parser/parser.ts";
import { Entries, Entry } from "../../tape/entries.ts";
import { hasSeveralHashes } from "../../tape/subkey_lists.ts";
import { Kind, ROOT_TOKEN, type Tape } from "../../tape/tape.ts";
import { classifyContents, findHash } from "./hash_starts.ts";

const entries = new Entries();

/**
 * Explains why the arguments that `--after` has just parsed from `start` may not mean what the
 * logging program meant. Returns "" if there is no reason to think so.
 */
export function findAmbiguity(
  { tape, at: end, commentStart }: Parser,
  expands: boolean,
  bytes: Uint8Array,
  start: number,
): string {
  if (commentStart === skipSpaces(bytes, start)) {
    return "what follows the marker is read as a comment";
  }
  const isHashLeft = commentStart >= 0
    ? findHash(bytes, commentStart) >= 0
    : bytes[end] === OPEN_BRACE && classifyContents(bytes, end + 1) === "yes";
  if (isHashLeft) return "a hash that follows the first is left out";
  return findAmbiguityInArguments(tape, expands);
}

export function findAmbiguityInArguments(tape: Tape, expands: boolean): string {
  entries.start(tape, ROOT_TOKEN, expands);
  for (let entry: number; (entry = entries.next()) !== Entry.END;) {
    if (entry === Entry.BARE_KEY && tape.kind(entries.key) === Kind.STRING) {
      return "a string among the arguments becomes a key";
    }
    if (entry !== Entry.SUBKEYS) continue;
    if (hasSeveralHashes(tape, entries.value)) return "the hashes of a list are merged into one";
    entries.enter();
  }
  return "";
}
