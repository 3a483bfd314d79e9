import { CASE_BIT, SPACE } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { Kernel, LARGE_SOURCE, searchDistance } from "../../wasm/kernel.ts";
import { WINDOW_SIZE } from "../../wasm/memory_map.ts";
import type { LineCursor } from "../../input/lines.ts";

/** All searches share one, or `null` if there can be none. */
let shared: Kernel | null | undefined;

/** Finds the bytes of a log that deserve a second look: controls, and what may start a marker. */
export class StopFinder {
  readonly #first: number;
  readonly #last: number;
  readonly #distance: number;
  #hasSeenMuch = false;

  constructor(marker: Uint8Array) {
    this.#distance = searchDistance(marker);
    this.#first = marker[0]!;
    this.#last = marker[this.#distance]!;
  }

  /** Moves `cursor` past lines that hold nothing to look at, or as many of them as is quick. */
  skipLines(source: ByteBuffer, cursor: LineCursor): void {
    const kernel = cursor.at < cursor.end && this.#kernelFor(source);
    if (!kernel) return;
    const base = kernel.show(source, cursor.at, source.fills);
    cursor.at = kernel.functions.skipPlainLines(
      base + cursor.at,
      base + cursor.end,
      this.#first,
      this.#last,
      this.#distance,
    ) - base;
    cursor.line += kernel.cells[0]!;
  }

  /** The next such byte from `at` on. The kernel's copy is only valid for an unedited line. */
  next(source: ByteBuffer, at: number, isUnedited: boolean): number {
    const kernel = isUnedited && this.#kernelFor(source);
    if (kernel) {
      const base = kernel.show(source, at, source.fills);
      return kernel.functions.findStop(base + at, this.#first, this.#last, this.#distance) - base;
    }
    const { bytes } = source;
    const first = this.#first | CASE_BIT;
    for (let byte; (byte = bytes[at]!) >= SPACE && (byte | CASE_BIT) !== first;) at++;
    return at;
  }

  /** Small inputs do not repay a kernel, and a very long line does not fit its input window. */
  #kernelFor({ length }: ByteBuffer): Kernel | null {
    this.#hasSeenMuch ||= length >= LARGE_SOURCE;
    if (!this.#hasSeenMuch) return null;
    if (shared === undefined) shared = Kernel.create(0) ?? null;
    return length < WINDOW_SIZE ? shared : null;
  }
}
