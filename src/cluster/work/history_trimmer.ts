import { Full } from "../nats/errors.ts";
import type { Stream } from "../nats/stream.ts";
import type { Shard } from "./shard.ts";
import type { StorageSpace } from "./storage_space.ts";

/** A snapshot is due when the patches since the last one have `factor` times its size, and `least` bytes. */
const SNAPSHOT_DUE = {
  busy: { factor: 2, least: 2 ** 22 },
  idle: { factor: 2, least: 2 ** 20 },
  shortOfSpace: { factor: 0.5, least: 2 ** 12 },
} as const;
const RETRY_MS = 5000;

/** Keeps a partition's history short, by writing snapshots and dropping what is before them. */
export class HistoryTrimmer {
  /** Where the last snapshot starts. Older patches stay a while, for readers that are a little behind. */
  snapshotStart = 0;
  readonly #stream: Stream;
  readonly #space: StorageSpace;
  #wasRefused = false;
  #notBefore = 0;

  constructor(stream: Stream, space: StorageSpace) {
    this.#stream = stream;
    this.#space = space;
  }

  dropOldPatches(): Promise<void> {
    return this.#stream.dropBefore(this.snapshotStart);
  }

  /**
   * The shard must be committed. The first refusal is thrown, so that the caller frees space and calls
   * again. After a second one the snapshot is put off, since folding can go on without it.
   */
  async snapshotIfDue(shard: Shard, position: number, activity: "busy" | "idle"): Promise<void> {
    const { factor, least } = SNAPSHOT_DUE[this.#space.isShort ? "shortOfSpace" : activity];
    const isDue = shard.patchBytes > Math.max(least, factor * shard.snapshotBytes);
    if (!isDue || performance.now() < this.#notBefore) return;
    await this.dropOldPatches();
    try {
      this.snapshotStart = await shard.snapshot(position);
      this.#wasRefused = false;
    } catch (error) {
      this.#wasRefused = !this.#wasRefused;
      if (this.#wasRefused || !(error instanceof Full)) throw error;
      this.#notBefore = performance.now() + RETRY_MS;
    }
    if (this.#space.isShort) await this.dropOldPatches();
  }
}
