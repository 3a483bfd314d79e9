import { LF, TAB } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { pack } from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";
import { pushReadable } from "../patch/make_readable.ts";
import { PathPrinter } from "../patch/path_printer.ts";
import { printable } from "../printable.ts";
import { CHUNK_SIZE, printValue } from "../tree/print_json.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { describeOrigin, type Origins } from "./origins.ts";

const { NONE, ROOT } = Node;
const NO_TEXT = pack("");
const encoder = new TextEncoder();

/**
 * Yields a line for each scalar, array and empty object at `top` or below: its origin, its pointer
 * and its JSON. `initialSource` is shown for the values that were in the tree from the start. Each
 * chunk is valid until the next is asked for.
 */
export function* printOrigins(
  store: Store,
  origins: Origins,
  top: number,
  initialSource = "",
): Generator<Uint8Array> {
  // An empty tree that nothing has been folded into is no value of any source.
  if (store.childCount(ROOT) === 0 && !origins.of(ROOT) && initialSource === "") return;
  const out = new ByteBuffer();
  const text = new ByteBuffer();
  const paths = new PathPrinter(text, store);
  // No array is entered below `top`, so only the items above it need their indices.
  for (let node = top; node !== ROOT; node = store.parent(node)) {
    if (store.isItem(node)) store.noteIndex(node, store.indexOf(node));
  }
  for (let node = top; node !== NONE; node = store.after(node, top)) {
    while (store.type(node) === Type.OBJECT && store.childCount(node) > 0) {
      node = store.firstChild(node);
    }
    const origin = origins.of(node) ?? { source: initialSource, line: 0 };
    out.pushBytes(encoder.encode(printable(describeOrigin(origin))));
    out.push(TAB);
    paths.forget();
    paths.print(NO_TEXT, node, NO_TEXT);
    pushReadable(out, text);
    out.push(TAB);
    text.length = 0;
    printValue(text, store, node);
    out.pushBytes(encoder.encode(printable(decode(text.take()))));
    out.push(LF);
    if (out.length >= CHUNK_SIZE) yield out.take();
  }
  if (out.length > 0) yield out.take();
}
