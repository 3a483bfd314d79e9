import { Kind, ROOT_TOKEN, type Tape } from "./tape.ts";

/**
 * Calls `visit` with the value and the kind of each record, except for removals. If the tape lists
 * no records, the whole instruction is the only one.
 */
export function forEachRecord(tape: Tape, visit: (value: number, kind: number) => void): void {
  if (tape.next(ROOT_TOKEN) === tape.end) visit(ROOT_TOKEN, Kind.RECORD);
  for (let at = tape.next(ROOT_TOKEN); at < tape.end; at = tape.next(at)) {
    const kind = tape.kind(at);
    if (kind >= Kind.RECORD && kind !== Kind.REMOVAL) visit(tape.outer(at), kind);
  }
}
