// Also compiled into the kernel: kernel/README.md says what it may contain.

import { isSubkeyList } from "./entries.ts";
import { Kind, ROOT_TOKEN, type Tape } from "./tape.ts";

const { HASH, ARRAY, SUBKEYS } = Kind;

export function hasSeveralHashes(tape: Tape, list: number): boolean {
  let count = 0;
  for (let item = tape.first(list); item < tape.next(list); item = tape.next(item)) {
    if (tape.kind(item) === HASH) count++;
  }
  return count > 1;
}

/**
 * Whether any list of subkeys has several hashes. Data is skipped unread, so this is fast enough to
 * call for every instruction. Lists that a repeated key or `--ignore` has dropped count too.
 */
export function hasListOfHashes(tape: Tape): boolean {
  const end = tape.next(ROOT_TOKEN);
  for (let token = tape.first(ROOT_TOKEN); token < end;) {
    const kind = tape.kind(token);
    const isData = kind === SUBKEYS
      ? !isSubkeyList(tape, token)
      : kind === ARRAY || (kind === HASH && tape.kind(tape.outer(token)) === HASH);
    if (kind === SUBKEYS && !isData && hasSeveralHashes(tape, token)) return true;
    token = isData ? tape.next(token) : tape.first(token);
  }
  return false;
}
