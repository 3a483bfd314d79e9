import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { IntStack } from "../../bytes/int_stack.ts";
import { DROPPED, Kind, type Tape } from "../../tape/tape.ts";
import { CLOSE, LONG } from "../store/batch_format.ts";

const { HASH, IGNORED } = Kind;

/** Pairs: an open container, and where to go on in it. */
const outer = new IntStack();

export function writeScalar(out: ByteBuffer, tape: Tape, scalar: number): void {
  const length = tape.length(scalar);
  out.push(tape.kind(scalar));
  out.push(Math.min(length, LONG));
  if (length >= LONG) { for (let bits = 0; bits < 32; bits += 8) out.push(length >>> bits); }
  out.pushValue(tape.words, tape.text(scalar), length, false);
}

/** What is ignored, or overruled by a repeated key, never leaves the sender. */
export function writeValue(out: ByteBuffer, tape: Tape, value: number): void {
  if (tape.kind(value) < HASH) return writeScalar(out, tape, value);
  out.push(tape.kind(value));
  for (let container = value, at = tape.first(value);;) {
    if (at === tape.next(container)) {
      out.push(CLOSE);
      if (container === value) return;
      at = outer.pop();
      container = outer.pop();
      continue;
    }
    let token = at;
    if (tape.kind(container) === HASH) {
      token = tape.next(at);
      at = tape.nextKey(at);
      if (token === DROPPED) continue;
      writeScalar(out, tape, tape.before(token));
    } else {
      at = tape.next(at);
    }
    const kind = tape.kind(token);
    if (kind < HASH) {
      writeScalar(out, tape, token);
      continue;
    }
    out.push(kind);
    if (kind === IGNORED) continue;
    outer.push(container);
    outer.push(at);
    container = token;
    at = tape.first(token);
  }
}
