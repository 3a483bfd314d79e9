import { CASE_BIT, SPACE } from "../../bytes/ascii.ts";
import type { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { Kernel, LARGE_SOURCE, searchDistance } from "../../wasm/kernel.ts";
import { WINDOW_SIZE } from "../../wasm/memory_map.ts";
import type { LineCursor } from "../../input/lines.ts";

/** All searches share one, or `null` if there can be none. */
let shared: Kernel | null | undefined;

/** The window must take the whole source, which it does unless a line is very long. */
function kernelFor({ length }: ByteBuffer): Kernel | null {
  if (shared === undefined) shared = Kernel.create(0) ?? null;
  return length < WINDOW_SIZE ? shared : null;
}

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
    const kernel = cursor.at < cursor.end && this.#isWarm(source) && kernelFor(source);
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

  /** For a line that has not been edited since it arrived. */
  nextQuickly(source: ByteBuffer, at: number): number {
    const kernel = this.#isWarm(source) && kernelFor(source);
    if (!kernel) return this.next(source.bytes, at);
    const base = kernel.show(source, at, source.fills);
    return kernel.functions.findStop(base + at, this.#first, this.#last, this.#distance) - base;
  }

  #isWarm({ length }: ByteBuffer): boolean {
    return this.#hasSeenMuch ||= length >= LARGE_SOURCE;
  }

  next(bytes: Uint8Array, at: number): number {
    const first = this.#first | CASE_BIT;
    for (let byte; (byte = bytes[at]!) >= SPACE && (byte | CASE_BIT) !== first;) at++;
    return at;
  }
}
