/** Helpers for reading JSON objects and arrays on a tape. */

import { DROPPED, Kind, type Tape } from "./tape.ts";

export function isArray(tape: Tape, token: number): boolean {
  return tape.kind(token) > Kind.HASH;
}

/** Returns the value under `name` if `token` is a hash with that key, or else `DROPPED`. */
export function member(tape: Tape, token: number, name: Int32Array): number {
  if (tape.kind(token) !== Kind.HASH) return DROPPED;
  for (let key = tape.first(token); key < tape.next(token); key = tape.nextKey(key)) {
    if (tape.hasText(key, name)) return tape.next(key);
  }
  return DROPPED;
}

export function hasOnlyKeys(tape: Tape, hash: number, names: readonly Int32Array[]): boolean {
  if (tape.kind(hash) !== Kind.HASH) return false;
  for (let key = tape.first(hash); key < tape.next(hash); key = tape.nextKey(key)) {
    if (!names.some((name) => tape.hasText(key, name))) return false;
  }
  return true;
}
