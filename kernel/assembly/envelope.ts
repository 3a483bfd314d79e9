/**
 * The fast lane of `src/envelope`: one hash, in which the pointers lead through hashes to a record
 * that is a hash too. All else is left to the `Unwrapper`, errors included.
 *
 * Pointers come in the order of their roles. Each has its role, its size in words, the text that it
 * is compared with, its segments, and a zero. A text is packed, and has its size in front.
 */

import { Tape } from "../../src/tape/tape.ts";
import { Int32Array } from "./bytes/arrays";
import { checkBounds } from "./bytes/heap";
import { sameText } from "./bytes/packed_text";
import {
  DATA_RECORD,
  DELETE_WHEN,
  HAS_DELETED,
  HASH,
  KEY,
  LITERAL,
  NO_MORE,
  RECORD,
  REMOVAL,
  STRING,
  TAKE,
  TOKEN,
} from "./layout";

const STEP: i32 = TOKEN / 4;
const ROOT_TOKEN = 0;
const ENVELOPE: i32 = ROOT_TOKEN + STEP;
const NULL = 0x6c6c756e;
/** What a pointer may lead to in place of a token. */
const MISSING = -1;
const UNCLEAR = -2;

let pointers: Int32Array = changetype<Int32Array>(0);

/** Returns where the pointers are to be put. */
export function setEnvelope(size: i32): Int32Array {
  return pointers = new Int32Array(size);
}

export function hasEnvelope(): bool {
  return changetype<usize>(pointers) != 0;
}

/** Lists the record at the end of the tape. Returns false if the instruction is not plain. */
export function unwrap(tape: Tape): bool {
  const listing = Tape.end;
  if (tape.kind(ENVELOPE) != HASH || tape.next(ENVELOPE) != listing) return false;
  const takes = pointers[0] == TAKE;
  let at = 0;
  let record = takes ? MISSING : ENVELOPE;
  for (; pointers[at] == TAKE; at += pointers[at + 1]) {
    if (record == MISSING) record = findRecord(tape, at);
  }
  if (record < 0 || isEmpty(tape, record)) return false;

  let kind = takes ? DATA_RECORD : RECORD;
  for (; pointers[at] == DELETE_WHEN; at += pointers[at + 1]) {
    const value = follow(tape, at, ENVELOPE);
    if (value == UNCLEAR) return false;
    if (isScalar(tape, value) && sameText(Tape.words, tape.text(value), pointers, at + 3)) {
      kind = REMOVAL;
    }
  }

  Tape.end += STEP;
  for (; pointers[at] != NO_MORE; at += pointers[at + 1]) {
    const key = follow(tape, at, pointers[at] == KEY ? record : ENVELOPE);
    if (!isScalar(tape, key) || isNull(tape, key)) return false;
    setToken(Tape.end, STRING, Tape.end + STEP, tape.text(key), tape.length(key));
    Tape.end += STEP;
  }
  setToken(listing, kind, Tape.end, takes ? record : ROOT_TOKEN, 0);
  if (kind == REMOVAL) store<i32>(HAS_DELETED, 1);
  return true;
}

function findRecord(tape: Tape, pointer: i32): i32 {
  const value = follow(tape, pointer, ENVELOPE);
  if (value < 0) return value;
  if (tape.kind(value) == HASH) return isEmpty(tape, value) ? MISSING : value;
  return isNull(tape, value) ? MISSING : UNCLEAR;
}

/** An array has items to name, and a string may hold JSON. A plain hash has each key once. */
function follow(tape: Tape, pointer: i32, value: i32): i32 {
  for (
    let name = pointer + 2 + pointers[pointer + 2];
    pointers[name] != 0;
    name += pointers[name]
  ) {
    if (tape.kind(value) != HASH) return tape.kind(value) == LITERAL ? MISSING : UNCLEAR;
    const end = tape.next(value);
    let key = tape.first(value);
    while (key < end && !sameText(Tape.words, tape.text(key), pointers, name + 1)) {
      key = tape.nextKey(key);
    }
    if (key == end) return MISSING;
    value = tape.next(key);
  }
  return value;
}

function isScalar(tape: Tape, value: i32): bool {
  return value >= 0 && u32(tape.kind(value)) < HASH;
}

function isNull(tape: Tape, value: i32): bool {
  return tape.kind(value) == LITERAL && Tape.words[tape.text(value)] == NULL;
}

function isEmpty(tape: Tape, hash: i32): bool {
  return tape.first(hash) == tape.next(hash);
}

function setToken(token: i32, kind: i32, next: i32, third: i32, fourth: i32): void {
  const tokens = Tape.tokens;
  checkBounds(token, STEP, tokens.length);
  tokens[token] = kind;
  tokens[token + 1] = next;
  tokens[token + 2] = third;
  tokens[token + 3] = fourth;
}
