import { LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { printValue } from "../tree/print_json.ts";
import { Tape } from "../tape/tape.ts";
import { PointerReader } from "../patch/pointer.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { readValues } from "./read_values.ts";
import type { JsonValue } from "./types.ts";

const encoder = new TextEncoder();

/** A copy of the value at an RFC 6901 pointer, or `undefined`. */
export function lookUp(store: Store, pointer: string): JsonValue | undefined {
  const reader = new PointerReader(encoder.encode(JSON.stringify(pointer).slice(1, -1)));
  const tape = new Tape();
  let node: number = Node.ROOT;
  while (!reader.isDone && store.type(node) === Type.OBJECT) {
    const key = reader.pushKey(tape);
    node = store.find(node, tape.words, tape.text(key), tape.hash(key));
    if (node === Node.NONE) return undefined;
  }
  const out = new ByteBuffer();
  printValue(out, store, node);
  out.push(LF);
  let [value] = readValues(out.take());
  // The store holds an array as one leaf, so the rest of the way leads through the copy.
  while (!reader.isDone) {
    const key: string = JSON.parse(`"${tape.spelling(reader.pushKey(tape))}"`);
    if (typeof value !== "object" || value === null) return undefined;
    if (!Object.prototype.propertyIsEnumerable.call(value, key)) return undefined;
    value = Reflect.get(value, key) as JsonValue;
  }
  return value;
}
