import { findSharedKey } from "../tape/duplicate_keys.ts";
import { Entries, Entry } from "../tape/entries.ts";
import { forEachRecord } from "../tape/records.ts";
import { hasListOfHashes, hasSeveralHashes } from "../tape/subkey_lists.ts";
import { Kind, type Tape } from "../tape/tape.ts";
import type { Notices } from "./notices.ts";
import type { TapeStep } from "./tape_step.ts";

/**
 * The rule folds the hashes of a subkey list into one object. If two of them have the same key,
 * they were probably meant as an array of records, so this step gives a notice.
 */
export function mergedHashesStep(notices: Notices): TapeStep {
  return {
    apply(tape, line) {
      if (notices.watchesForMergedHashes && hasListOfHashes(tape)) search(tape, line, notices);
      return true;
    },
  };
}

function search(tape: Tape, line: number, notices: Notices): void {
  const check = (list: number): void => {
    const key = hasSeveralHashes(tape, list) ? findSharedKey(tape, list) : undefined;
    if (key === undefined) return;
    notices.mergedHashes(line, tape.spelling(tape.before(list)), tape.spelling(key));
  };
  const entries = new Entries();
  forEachRecord(tape, (record, kind) => {
    if (kind !== Kind.RECORD) return;
    if (tape.kind(record) === Kind.SUBKEYS) check(record);
    entries.start(tape, record, true);
    for (let entry; notices.watchesForMergedHashes && (entry = entries.next()) !== Entry.END;) {
      if (entry !== Entry.SUBKEYS) continue;
      check(entries.value);
      entries.enter();
    }
  });
}
