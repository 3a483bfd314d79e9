import { randomId } from "./names.ts";

const ANONYMOUS = "anonymous-";
/** A sender without an ID is remembered for this long. One with an ID may come back at any time. */
export const MEMORY_MS = 30 * 60_000;

/** Names a batch. A sender's numbers rise, and it sends a partition one batch at a time. */
export interface BatchId {
  sender: string;
  number: number;
}

/** High-water marks: for each sender, the number of its last batch and the server's time for it. */
export type Marks = Record<string, [number: number, time: number]>;

export function anonymousSender(): string {
  return ANONYMOUS + randomId();
}

export function isAnonymous(sender: string): boolean {
  return sender.startsWith(ANONYMOUS);
}

/** Which batches a partition has folded, so that one that is sent again is passed over. */
export class FoldedBatches {
  readonly #marks = new Map<string, Marks[string]>();
  #news: Marks | undefined;
  /** The server's time for the latest batch. */
  time = 0;

  get senders(): number {
    return this.#marks.size;
  }

  get hasNews(): boolean {
    return this.#news !== undefined;
  }

  has({ sender, number }: BatchId): boolean {
    return number <= (this.#marks.get(sender)?.[0] ?? 0);
  }

  add({ sender, number }: BatchId, time: number): void {
    this.#marks.set(sender, (this.#news ??= {})[sender] = [number, time]);
    this.time = Math.max(this.time, time);
  }

  load(marks: Marks): void {
    for (const [sender, mark] of Object.entries(marks)) {
      this.#marks.set(sender, mark);
      this.time = Math.max(this.time, mark[1]);
    }
  }

  /** The marks that have changed since the last call. */
  takeNews(): Marks {
    const news = this.#news ?? {};
    this.#news = undefined;
    return news;
  }

  /** All that are still needed to know a batch that is sent again. */
  takeAll(): Marks {
    for (const [sender, [, time]] of this.#marks) {
      if (isAnonymous(sender) && time < this.time - MEMORY_MS) this.#marks.delete(sender);
    }
    return Object.fromEntries(this.#marks);
  }
}
