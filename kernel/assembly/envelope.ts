/**
 * The fast path of `src/records`. It takes one hash, in which the pointers lead through hashes to a
 * record that is a hash too. Everything else, errors included, is left to JavaScript.
 *
 * Pointers are sorted by role. Each has its role, its size in words, the text that its value is
 * compared with, its segments, and a zero. A text is packed, and has its size in front.
 */

import { Tape } from "../../src/tape/tape.ts";
import { Int32Array } from "./bytes/arrays";
import { checkBounds } from "./bytes/heap";
import { sameText } from "./bytes/packed_text";
import { Cell, Kind, Role, ROOT_TOKEN, TOKEN_WORDS } from "./layout";

const ENVELOPE: i32 = ROOT_TOKEN + TOKEN_WORDS;
const NULL = 0x6c6c756e;
/** What a pointer may lead to in place of a token. */
const MISSING = -1;
const UNSUPPORTED = -2;

let pointers: Int32Array = changetype<Int32Array>(0);

/** Returns where the pointers are to be put. */
export function setEnvelope(size: i32): Int32Array {
  return pointers = new Int32Array(size);
}

export function hasEnvelope(): bool {
  return changetype<usize>(pointers) != 0;
}

/** Appends the record and its keys to the tape. Returns false if JavaScript has to do that. */
export function unwrap(tape: Tape): bool {
  const recordToken = Tape.end;
  if (tape.kind(ENVELOPE) != Kind.HASH || tape.next(ENVELOPE) != recordToken) return false;
  const takes = pointers[0] == Role.TAKE;
  let at = 0;
  let record = takes ? MISSING : ENVELOPE;
  for (; pointers[at] == Role.TAKE; at += pointers[at + 1]) {
    if (record == MISSING) record = findRecord(tape, at);
  }
  if (record < 0 || isEmpty(tape, record)) return false;

  let kind = takes ? Kind.DATA_RECORD : Kind.RECORD;
  for (; pointers[at] == Role.DELETE_WHEN; at += pointers[at + 1]) {
    const value = follow(tape, at, ENVELOPE);
    if (value == UNSUPPORTED) return false;
    if (isScalar(tape, value) && sameText(Tape.words, tape.text(value), pointers, at + 3)) {
      kind = Kind.REMOVAL;
    }
  }

  Tape.end += TOKEN_WORDS;
  for (; pointers[at] != Role.NO_MORE; at += pointers[at + 1]) {
    const key = follow(tape, at, pointers[at] == Role.KEY ? record : ENVELOPE);
    if (!isScalar(tape, key) || isNull(tape, key)) return false;
    setToken(Tape.end, Kind.STRING, Tape.end + TOKEN_WORDS, tape.text(key), tape.length(key));
    Tape.end += TOKEN_WORDS;
  }
  setToken(recordToken, kind, Tape.end, takes ? record : ROOT_TOKEN, 0);
  if (kind == Kind.REMOVAL) store<i32>(Cell.HAS_DELETED, 1);
  return true;
}

function findRecord(tape: Tape, pointer: i32): i32 {
  const value = follow(tape, pointer, ENVELOPE);
  if (value < 0) return value;
  if (tape.kind(value) == Kind.HASH) return isEmpty(tape, value) ? MISSING : value;
  return isNull(tape, value) ? MISSING : UNSUPPORTED;
}

/** Follows a pointer through hashes. Arrays, and strings that may hold JSON, are `UNSUPPORTED`. */
function follow(tape: Tape, pointer: i32, value: i32): i32 {
  for (
    let name = pointer + 2 + pointers[pointer + 2];
    pointers[name] != 0;
    name += pointers[name]
  ) {
    if (tape.kind(value) != Kind.HASH) {
      return tape.kind(value) == Kind.LITERAL ? MISSING : UNSUPPORTED;
    }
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
  return value >= 0 && u32(tape.kind(value)) < Kind.HASH;
}

function isNull(tape: Tape, value: i32): bool {
  return tape.kind(value) == Kind.LITERAL && Tape.words[tape.text(value)] == NULL;
}

function isEmpty(tape: Tape, hash: i32): bool {
  return tape.first(hash) == tape.next(hash);
}

function setToken(token: i32, kind: i32, next: i32, third: i32, fourth: i32): void {
  const tokens = Tape.tokens;
  checkBounds(token, TOKEN_WORDS, tokens.length);
  tokens[token] = kind;
  tokens[token + 1] = next;
  tokens[token + 2] = third;
  tokens[token + 3] = fourth;
}
