import { LF } from "../../bytes/ascii.ts";
import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { spellString } from "../../bytes/spell_string.ts";
import { Indenter } from "../../patch/indent.ts";
import { PointerWalker } from "../../patch/pointer.ts";
import { treeChunks } from "../../tree/print_json.ts";
import { Node, Store } from "../../tree/store.ts";
import { partitionOf } from "../store/batch_format.ts";
import { Replica } from "../store/replica.ts";
import type { SharedTree } from "../store/shared_tree.ts";
import type { Lag } from "./lag.ts";
import type { Print } from "./patches.ts";

const encoder = new TextEncoder();

/** `tree`, with one partition in memory at a time. Returns false if `pointer` names nothing. */
export async function printTree(
  tree: SharedTree,
  pointer: string,
  isPretty: boolean,
  print: Print,
  lag: Lag,
): Promise<boolean> {
  const indenter = new Indenter();
  const write: Print = (json) => print(isPretty ? indenter.indent(json) : json);
  async function load(partition: number): Promise<Store> {
    const replica = new Replica(tree, partition);
    await lag.catchUp(partition, replica.history);
    return replica.store;
  }
  if (pointer !== "") return await printPart(tree, pointer, load, write);
  let isEmpty = true;
  for (const partition of tree.partitions) {
    const store = await load(partition);
    if (store.childCount(Node.ROOT) === 0) continue;
    write([encoder.encode(isEmpty ? "{" : ",")]);
    write(membersOf(store));
    isEmpty = false;
  }
  write([encoder.encode(isEmpty ? "{}\n" : "}\n")]);
  return true;
}

/** The tree's JSON without its braces and line end. */
function* membersOf(store: Store): Generator<Uint8Array> {
  let start = 1;
  for (const json of treeChunks(store)) {
    yield json.subarray(start, json.at(-1) === LF ? -2 : undefined);
    start = 0;
  }
}

async function printPart(
  tree: SharedTree,
  pointer: string,
  load: (partition: number) => Promise<Store>,
  write: Print,
): Promise<boolean> {
  const spelled = new ByteBuffer();
  spellString(spelled, pointer);
  const start = new PointerWalker(new Store());
  start.begin(spelled.asPackedText(), 0, spelled.length);
  const key = start.readName();
  const partition = partitionOf(key.asPackedText(), 0, key.length, tree.partitions.length);
  const store = await load(partition);
  const node = new PointerWalker(store).find(spelled.asPackedText(), 0, spelled.length);
  if (node !== Node.NONE) write(treeChunks(store, node));
  return node !== Node.NONE;
}
