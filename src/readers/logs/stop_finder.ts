import { CASE_BIT, SPACE } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import type { LineCursor } from "../../input/lines.ts";
import { Kernel, LARGE_SOURCE, searchDistance } from "../../wasm/kernel.ts";
import { WINDOW_SIZE } from "../../wasm/memory_map.ts";

/** The kernel that all searches share, or `null` if none can be created. */
let shared: Kernel | null | undefined;

/** Finds the bytes of a log at which a search must stop: control characters and marker starts. */
export class StopFinder {
  readonly #first: number;
  readonly #last: number;
  readonly #distance: number;
  #isLargeInput = false;

  constructor(marker: Uint8Array) {
    this.#distance = searchDistance(marker);
    this.#first = marker[0]!;
    this.#last = marker[this.#distance]!;
  }

  /** Moves `cursor` past lines without a marker, as far as the kernel can do so. */
  skipLines(source: ByteBuffer, cursor: LineCursor): void {
    const kernel = cursor.at < cursor.end && this.#kernelFor(source);
    if (!kernel) return;
    const base = kernel.show(source, cursor.at, source.fills);
    cursor.at = kernel.functions.skipSimpleLines(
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
    this.#isLargeInput ||= length >= LARGE_SOURCE;
    if (!this.#isLargeInput) return null;
    if (shared === undefined) shared = Kernel.create(0) ?? null;
    return length < WINDOW_SIZE ? shared : null;
  }
}
