import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { treeAsPatches } from "../../patch/tree_as_patches.ts";
import type { Store } from "../../tree/store.ts";
import { Full } from "../nats/errors.ts";
import { deflate } from "./deflate.ts";
import type { FencedLog } from "./fenced_log.ts";
import type { Marks } from "./folded_batches.ts";
import { Link } from "./history_format.ts";

const KEYS_BYTES = 2 ** 19;

/** The body of a `patches` record. It empties `lines`. */
export function patchesBody(lines: ByteBuffer, marks: Marks): Uint8Array {
  lines.pushAscii(JSON.stringify(marks));
  return deflate(lines.take());
}

/** Adds to a partition's history. A write that fails as `Full` leaves nothing, and can be repeated. */
export class HistoryWriter {
  readonly #log: FencedLog;
  /** Where the last `patches` record ends. */
  end: number;

  constructor(log: FencedLog, end: number) {
    this.#log = log;
    this.end = end;
  }

  writePatches(body: Uint8Array, position: number): Promise<void> {
    return this.#write(async () => {
      await this.#append("patches", body, { [Link.POSITION]: `${position}` });
    });
  }

  /** The store must be as the last patches left it, and stay so. Returns where the snapshot starts. */
  writeSnapshot(store: Store, marks: Marks, position: number): Promise<number> {
    let parts = 0;
    const appendPart = (kind: string, body: Uint8Array, fields = {}): Promise<number> =>
      this.#append(kind, body, { ...fields, [Link.PART]: `${parts++}` });
    return this.#write(async () => {
      const start = await appendPart("snapshot", new Uint8Array());
      const lines = new ByteBuffer();
      for (const line of treeAsPatches(store, 1)) {
        lines.pushBytes(line);
        if (lines.length >= KEYS_BYTES) await appendPart("keys", deflate(lines.take()));
      }
      await appendPart("keys", deflate(lines.take()));
      await appendPart("patches", patchesBody(lines, marks), { [Link.POSITION]: `${position}` });
      return start;
    });
  }

  async #write<T>(appendAll: () => Promise<T>): Promise<T> {
    const log = this.#log;
    const before = log.end;
    try {
      const result = await appendAll();
      this.end = log.end;
      return result;
    } catch (error) {
      if (error instanceof Full && log.end > before) await log.dropAfter(before);
      throw error;
    }
  }

  #append(kind: string, body: Uint8Array, fields: Record<string, string>): Promise<number> {
    return this.#log.append(kind, body, { ...fields, [Link.PREVIOUS]: `${this.end}` });
  }
}
