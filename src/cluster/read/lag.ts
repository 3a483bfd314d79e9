import type { StreamState } from "../nats/client.ts";
import { DataLoss } from "../store/data_loss.ts";
import type { History } from "../store/history.ts";
import type { SharedTree } from "../store/shared_tree.ts";

/** Without a position, release 0.3.0 is at work, whose inbox starts with its last folded batch. */
export function batchesBehind(inbox: StreamState, position: number | undefined): number {
  return Math.max(inbox.last_seq - (position ?? inbox.first_seq), 0);
}

export function stoppedMessage(partition: number, reason: string): string {
  return `partition ${partition} has stopped: ${reason}`;
}

/** Tells a reader of the tree what had been sent, but is not in what it has read. */
export class Lag {
  readonly #tree: SharedTree;
  readonly #say: (message: string) => void;
  #batches = 0;
  #loss: string | undefined;

  constructor(tree: SharedTree, say: (message: string) => void) {
    this.#tree = tree;
    this.#say = say;
  }

  async catchUp(partition: number, history: History): Promise<void> {
    const inbox = await this.#tree.input(partition).state();
    await history.catchUp();
    const { position, stoppedBecause } = history;
    this.#batches += batchesBehind(inbox, position);
    if (stoppedBecause) this.#loss ??= stoppedMessage(partition, stoppedBecause);
  }

  /** Throws if a partition will never catch up. */
  report(): void {
    if (this.#loss) throw new DataLoss(this.#loss);
    if (this.#batches === 0) return;
    const batches = this.#batches === 1
      ? "1 batch of instructions is"
      : `${this.#batches} batches of instructions are`;
    this.#say(
      `${batches} still waiting to be folded; \`work\` starts a worker, and \`status --wait\` waits`,
    );
  }
}
