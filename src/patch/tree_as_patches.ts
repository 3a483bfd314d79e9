import { LF } from "../bytes/ascii.ts";
import { Changes, Op } from "../rule/changes.ts";
import { treeChunks } from "../tree/print_json.ts";
import { Node, type Store } from "../tree/store.ts";
import { PatchPrinter } from "./patch_printer.ts";

const { NONE, ROOT } = Node;
const encoder = new TextEncoder();

/**
 * Yields patch lines that build the tree from `{}`, with an `add` for each top-level key. Each line
 * is valid until the next.
 */
export function* treeAsPatches(store: Store, keysPerLine: number): Generator<Uint8Array> {
  const printer = new PatchPrinter(store);
  const changes = new Changes();
  for (let key = store.firstChild(ROOT); key !== NONE;) {
    changes.push(key, Op.ADD);
    key = store.nextSibling(key);
    if (key !== NONE && changes.length < keysPerLine) continue;
    printer.print(changes, 0);
    yield printer.out.take();
    changes.clear();
  }
}

/** Yields, in chunks, one patch line that replaces the root with the whole tree. */
export function* treeAsOneOperation(store: Store): Generator<Uint8Array> {
  yield encoder.encode('[{"op":"replace","path":"","value":');
  for (const json of treeChunks(store)) yield json.at(-1) === LF ? json.subarray(0, -1) : json;
  yield encoder.encode("}]\n");
}
