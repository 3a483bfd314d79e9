import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { Failure } from "../../system/failure.ts";
import { Field, Kind, ROOT_TOKEN, Tape } from "../../tape/tape.ts";
import { CLOSE, END, LONG } from "../store/batch_format.ts";
import { inflate } from "../store/deflate.ts";

const { HASH, ARGUMENTS, IGNORED, RECORD, REMOVAL } = Kind;
/** Node's smaller buffers may share their memory. */
const UNPOOLED_BYTES = 2 ** 16;

const source = new ByteBuffer();
const tape = new Tape();

/** Puts each instruction of a batch on a tape, which is reused. */
export function readBatch(batch: Uint8Array, accept: (tape: Tape) => void): void {
  source.length = 0;
  const bytes = inflate(batch);
  source.pushBytes(bytes);
  // Folding makes so few objects that the collector would leave this for long.
  if (bytes.length >= UNPOOLED_BYTES) (bytes.buffer as ArrayBuffer).transfer(0);
  for (let at = 0; at < source.length;) {
    at = readInstruction(at);
    accept(tape);
  }
}

/** The root stays empty. Each record follows it, and then that record's value. */
function readInstruction(at: number): number {
  const { bytes, view, length: end } = source;
  tape.clear();
  let open = tape.pushContainer(ARGUMENTS, ROOT_TOKEN);
  while (at < end) {
    const kind = bytes[at++]!;
    if (kind < HASH) {
      let length = bytes[at++]!;
      if (length === LONG) length = view.getUint32((at += 4) - 4, true);
      if (at + length > end) break;
      tape.pushScalar(kind, source, at, at += length);
    } else if (kind === CLOSE) {
      open = close(open);
    } else if (kind <= REMOVAL) {
      const container = tape.pushContainer(kind, open);
      if (kind !== IGNORED) open = container;
    } else if (kind === END && open === ROOT_TOKEN) {
      return at;
    } else break;
  }
  throw new Failure("a batch of instructions on the server is damaged");
}

/** Returns the container that is then open. */
function close(container: number): number {
  const outer = tape.outer(container);
  tape.setNext(container, tape.end);
  if (tape.kind(container) >= RECORD) tape.tokens[container + Field.OUTER] = tape.end;
  return outer;
}
