import { stateReader } from "../../cli/state/load_state.ts";
import { slices, TextInput } from "../../input/text_input.ts";
import { Patcher } from "../../patch/patcher.ts";
import type { DocumentHandler } from "../../readers/json_reader.ts";
import { Store } from "../../tree/store.ts";
import type { Stream } from "../nats/stream.ts";
import { Folded } from "./folded.ts";
import { History } from "./history.ts";

export interface Replica {
  store: Store;
  folded: Folded;
  /** The size of the history that led to it. */
  bytes: number;
}

/** Gives a function that parses whole lines of a stream's patches. */
export function patchReader(stream: Stream, handle: DocumentHandler): (lines: Uint8Array) => void {
  const input = new TextInput(stateReader(stream.name, handle, "the stream is damaged"), "utf-8");
  return (lines) => {
    for (const slice of slices(lines)) input.write(slice);
  };
}

/** A partition's part of the tree, from its output. */
export async function loadReplica(stream: Stream): Promise<Replica> {
  const folded = new Folded();
  let store = new Store();
  let patcher = new Patcher(store);
  const history = new History(stream, {
    restart: () => patcher = new Patcher(store = new Store()),
    apply: patchReader(stream, (tape, patch) => patcher.applyPatch(tape, patch)),
    reach: (marks) => folded.load(marks),
  });
  await history.catchUp();
  return { store, folded, bytes: history.bytes };
}
