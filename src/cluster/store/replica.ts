import { stateReader } from "../../files/load_state.ts";
import { slices, TextInput } from "../../input/text_input.ts";
import { Patcher } from "../../patch/patcher.ts";
import type { DocumentHandler } from "../../readers/json_reader.ts";
import { Store } from "../../tree/store.ts";
import type { Stream } from "../nats/stream.ts";
import { FoldedBatches, type Marks } from "./folded_batches.ts";
import { History, type HistoryListener } from "./history.ts";
import type { SharedTree } from "./shared_tree.ts";

/** Gives a function that parses whole lines of a stream's patches. */
export function patchReader(stream: Stream, handle: DocumentHandler): (lines: Uint8Array) => void {
  const input = new TextInput(stateReader(stream.name, handle, "the stream is damaged"), "utf-8");
  return (lines) => {
    for (const slice of slices(lines)) input.write(slice);
  };
}

/** A partition's part of the tree, as far as its history has been read. */
export class Replica implements HistoryListener {
  store: Store = new Store();
  readonly folded: FoldedBatches = new FoldedBatches();
  readonly history: History;
  readonly apply: (lines: Uint8Array) => void;
  #patcher = new Patcher(this.store);

  constructor(tree: SharedTree, partition: number) {
    this.history = new History(tree, partition, this);
    this.apply = patchReader(
      tree.output(partition),
      (tape, patch) => this.#patcher.applyPatch(tape, patch),
    );
  }

  restart(): void {
    this.#patcher = new Patcher(this.store = new Store());
  }

  reach(marks: Marks): void {
    this.folded.load(marks);
  }
}
