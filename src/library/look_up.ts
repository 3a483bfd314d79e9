import { LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { PointerWalk } from "../patch/pointer.ts";
import { printValue } from "../tree/print_json.ts";
import { Node, type Store } from "../tree/store.ts";
import { readValue } from "./read_values.ts";
import type { JsonValue } from "./types.ts";

const encoder = new TextEncoder();

/** A copy of the value at an RFC 6901 pointer, or `undefined`. */
export function lookUp(store: Store, pointer: string): JsonValue | undefined {
  const node = new PointerWalk(store).find(encoder.encode(JSON.stringify(pointer).slice(1, -1)));
  if (node === Node.NONE) return undefined;
  const out = new ByteBuffer();
  printValue(out, store, node);
  out.push(LF);
  return readValue(out.take());
}
