import { SLASH } from "../../bytes/ascii.ts";
import { bytesOf } from "../../bytes/packed_text.ts";
import { operationName, PATH } from "../../patch/operations.ts";
import { member } from "../../tape/members.ts";
import type { Tape } from "../../tape/tape.ts";
import type { Stream } from "../nats/stream.ts";
import { History, type HistoryListener } from "../store/history.ts";
import { patchReader } from "../store/replica.ts";
import type { SharedTree } from "../store/shared_tree.ts";
import type { Lag } from "./lag.ts";

const encoder = new TextEncoder();

export type Print = (json: Iterable<Uint8Array>) => void;

/** `patches`. No key is in two partitions, so their lines can come in any order. */
export async function printPatches(
  tree: SharedTree,
  follows: boolean,
  print: Print,
  lag: Lag,
): Promise<void> {
  const histories: History[] = [];
  for (const partition of tree.partitions) {
    const history = new History(tree, partition, new PatchRelay(tree.output(partition), print));
    await lag.catchUp(partition, history);
    if (follows) histories.push(history);
  }
  lag.report();
  await Promise.all(histories.map((history) => history.follow()));
}

/** Prints a partition's lines. It notes their top-level keys, to remove those that a snapshot lacks. */
class PatchRelay implements HistoryListener {
  readonly #print: Print;
  readonly #noteKeys: (lines: Uint8Array) => void;
  /** The top-level paths that were printed. After a restart they are unconfirmed until the snapshot has them. */
  readonly #current = new Set<string>();
  readonly #unconfirmed = new Set<string>();

  constructor(stream: Stream, print: Print) {
    this.#print = print;
    this.#noteKeys = patchReader(stream, (tape, patch) => {
      for (let at = tape.first(patch); at < tape.next(patch); at = tape.next(at)) {
        this.#note(tape, at);
      }
    });
  }

  restart(): void {
    for (const path of this.#current) this.#unconfirmed.add(path);
    this.#current.clear();
  }

  apply(lines: Uint8Array): void {
    this.#noteKeys(lines);
    this.#print([lines]);
  }

  reach(): void {
    this.#print(
      this.#unconfirmed.values().map((path) =>
        encoder.encode(`[{"op":"remove","path":"${path}"}]\n`)
      ),
    );
    this.#unconfirmed.clear();
  }

  #note(tape: Tape, operation: number): void {
    const name = operationName(tape, operation);
    if (name === "replace") return;
    const token = member(tape, operation, PATH);
    if (bytesOf(tape.words, tape.text(token), tape.length(token)).includes(SLASH, 1)) return;
    const path = tape.spelling(token);
    this.#unconfirmed.delete(path);
    if (name === "add") this.#current.add(path);
    else this.#current.delete(path);
  }
}
