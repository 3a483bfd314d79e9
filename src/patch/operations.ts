/** Recognises the operations of RFC 6902 on a tape. */

import { pack } from "../bytes/packed_text.ts";
import { Fault } from "../rejection.ts";
import { hasOnlyKeys, member } from "../tape/members.ts";
import { Kind, type Tape } from "../tape/tape.ts";

export const OP: Int32Array = pack("op");
export const PATH: Int32Array = pack("path");
export const VALUE: Int32Array = pack("value");
export const FROM: Int32Array = pack("from");

const NAMES = ["replace", "add", "remove", "test", "move", "copy"] as const;
const PACKED_NAMES = NAMES.map(pack);

export function patchFault(reason: string): Fault {
  return new Fault({ code: "patch", reason });
}

export function operationName(tape: Tape, operation: number): typeof NAMES[number] | undefined {
  const op = member(tape, operation, OP);
  if (tape.kind(op) !== Kind.STRING) return undefined;
  for (let i = 0; i < NAMES.length; i++) if (tape.hasText(op, PACKED_NAMES[i]!)) return NAMES[i];
}

export function looksLikeOperation(tape: Tape, document: number): boolean {
  const path = member(tape, document, PATH);
  return hasOnlyKeys(tape, document, [OP, PATH, VALUE, FROM]) &&
    operationName(tape, document) !== undefined &&
    tape.kind(path) === Kind.STRING && /^(?:\/|$)/.test(tape.spelling(path));
}
