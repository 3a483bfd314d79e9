/** Takes as many steps as an array has items, each of which touches one item, and checks them. */

import {
  OptionsTree,
  type OptionsTreeOptions,
  PatchLineStream,
  PopulateStream,
} from "../../mod.ts";

const [name = "", count] = Deno.args;
const size = Number(count);

/** Visits each index once, all over the array. */
const scattered = (n: number) => n * 7919 % size;

function treeWith(options?: OptionsTreeOptions): OptionsTree {
  const items = Array.from({ length: size }, (_, id) => `{"id":${id}}`);
  return OptionsTree.from(`{"list":[${items}]}`, options);
}

function expect(actual: unknown, expected: unknown): void {
  if (actual !== expected) throw new Error(`${name}: got ${actual}, not ${expected}`);
}

/** Each step folds in a new item, and removes one by a patch. */
function turnOver(options: OptionsTreeOptions): void {
  const tree = treeWith(options);
  for (let n = 0; n < size; n++) {
    expect(tree.fold(`{"list":[{"id":${size + n}}]}`)[0]?.path, `/list/${size}`);
    tree.apply([{ op: "remove", path: `/list/${scattered(n)}` }]);
  }
}

/** Each step moves the first item to the end by a patch, and updates one by its key. */
function rotate(): void {
  const tree = treeWith({ itemKey: "/id" });
  for (let n = 0; n < size; n++) {
    tree.apply([{ op: "move", from: "/list/0", path: "/list/-" }]);
    const index = (scattered(n) + size - n - 1) % size;
    expect(tree.fold(`{"list":[{"id":${scattered(n)},"n":1}]}`)[0]?.path, `/list/${index}/n`);
  }
}

/** Each step reads a patch from the stream, and then makes a call on one item of its tree. */
async function beside(
  { tree, writable, readable }: PatchLineStream | PopulateStream,
  call: (tree: OptionsTree, index: number) => void,
): Promise<void> {
  const [writer, reader] = [writable.getWriter(), readable.getReader()];
  // The first line is long enough to start the kernel, where the stream has one.
  for (let n = 0; n < size; n++) {
    writer.write(`{"key":"other","n":${n}}${n === 0 ? " ".repeat(2 ** 20) : ""}\n`);
    await reader.read();
    call(tree, scattered(n));
  }
}

function get(tree: OptionsTree, index: number): void {
  expect(tree.get(`/list/${index}/id`), index);
}

function apply(tree: OptionsTree, index: number): void {
  const path = `/list/${index}`;
  tree.apply([{ op: "test", path, value: { id: index } }, { op: "replace", path, value: null }]);
}

const CASES: Record<string, () => void | Promise<void>> = {
  "keyed-turnover": () => turnOver({ itemKey: "/id" }),
  "union-turnover": () => turnOver({ arrays: "union" }),
  "rotation": rotate,
  "get-beside-lines": () => beside(new PatchLineStream({ tree: treeWith() }), get),
  "get-beside-values": () => beside(new PopulateStream({ tree: treeWith() }), get),
  "apply-beside-snapshots": () =>
    beside(new PatchLineStream({ tree: treeWith({ merge: "sync", key: "/key" }) }), apply),
};

await CASES[name]!();
