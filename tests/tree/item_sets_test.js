import { strictEqual } from "node:assert/strict";
import { pack } from "../../src/bytes/packed_text.ts";
import { throwRejection } from "../../src/library/populate_error.ts";
import { Folder } from "../../src/library/folder.ts";
import { settle } from "../../src/options.ts";
import { openArray } from "../../src/tree/open_array.ts";
import { Node, Store, Type } from "../../src/tree/store.ts";

const KEY = pack("z");
const setLeaf = (store, node) => store.setLeaf(node, Type.STRING, KEY, 0, 1);

/** How many items have to be hashed after `edit`, in an array whose three were all in its set. */
function hashedAfter(edit) {
  const store = new Store();
  new Folder(store, settle({}), throwRejection).foldText('{"t":[{"a":{"b":1}},{},2],"other":1}');
  const array = store.firstChild(Node.ROOT);
  openArray(store, array);
  store.sets.of(array, () => {});
  const [first, middle, last] = [0, 1, 2].map((index) => store.itemAt(array, index));
  const inner = store.firstChild(store.firstChild(first));
  edit(store, { array, middle, last, inner, other: store.lastChild(Node.ROOT) });
  let count = 0;
  store.sets.of(array, () => count++);
  return count;
}

const EDITS = [
  ["a leaf is set inside an item", 3, (store, { inner }) => setLeaf(store, inner)],
  ["an item becomes an array", 3, (store, { last }) => store.setArray(last)],
  ["a value is swapped out of an item", 3, (store, at) => store.swapValues(at.inner, at.other)],
  ["a value is swapped into an item", 3, (store, at) => store.swapValues(at.other, at.inner)],
  ["an item gains a key", 3, (store, { middle }) => store.append(middle, KEY, 0, 1)],
  ["an item loses a key", 3, (store, { inner }) => store.unlink(inner)],
  ["an item is inserted", 4, (store, { array }) => store.insertItem(array, 1)],
  ["an item is taken from the middle", 2, (store, { middle }) => store.unlink(middle)],
  ["the last item is taken", 2, (store, { last }) => store.unlink(last)],
  ["another takes its place", 3, (store, { array, last }) => {
    store.unlink(last);
    store.insertItem(array, 2);
  }],
  ["another takes its place and its offset", 3, (store, { array, last }) => {
    store.unlink(last);
    store.release(last);
    strictEqual(store.insertItem(array, 2), last);
  }],
  ["it is taken and brought back", 0, (store, { array, middle, last }) => {
    store.unlink(last);
    store.link(last, array, middle);
  }],
  ["an item is added at the end", 1, (store, { array }) => store.insertItem(array, 3)],
  ["a leaf is set elsewhere", 0, (store, { other }) => setLeaf(store, other)],
];

for (const [what, count, edit] of EDITS) {
  Deno.test(`a set hashes ${count} items when ${what}`, () =>
    strictEqual(hashedAfter(edit), count));
}
