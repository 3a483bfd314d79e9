import { CR, SPACE } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { BINARY } from "./binary.ts";
import { FREE_START, MAX_DISTANCE, STATIC_START, WINDOW_SIZE, WINDOW_START } from "./memory_map.ts";

/** From this many bytes on, making a kernel takes less time than JavaScript would. */
export const LARGE_SOURCE = 16_384;
const PAGE = 65_536;
/** If the source is longer than the window, the window moves this many bytes before its end. */
const LOOK_AHEAD = WINDOW_SIZE / 2;

/** The functions of `kernel/assembly/index.ts`. Positions are addresses in its memory. */
interface Functions {
  readSimpleTokens(at: number, tokens: number, words: number): number;
  readSimpleLine(at: number, tokens: number, words: number): number;
  readInnerLines(at: number, limit: number, tokens: number, words: number): number;
  skipSimpleLines(
    start: number,
    end: number,
    first: number,
    last: number,
    distance: number,
  ): number;
  findStop(at: number, first: number, last: number, distance: number): number;
  /** These come first in a kernel that folds, in this order. */
  setUp(): void;
  startFolding(
    tokens: number,
    words: number,
    largeTreeWords: number,
    hashSeed: number,
    hashMultiplier: number,
  ): void;
  setMode(
    merges: boolean,
    keeps: boolean,
    writesBareKeys: boolean,
    nullRemoves: boolean,
    takesSnapshots: boolean,
  ): void;
  setOutput(layout: number, oldValueBytes: number): number;
  addItemKey(steps: number): void;
  setRule(
    expandsSubkeys: boolean,
    keysAreFlags: boolean,
    prefixesSymbols: boolean,
    isUnordered: boolean,
  ): void;
  setRoom(nodeWords: number, textWords: number, openWords: number): void;
  setEnvelope(size: number): number;
  setMarker(marking: number, length: number, distance: number): void;
  allocateWords(length: number): number;
  foldTape(): void;
  foldSimpleLines(at: number, end: number, maxBytes: number, budget: number): number;
}

/**
 * The WebAssembly loops, with a memory of their own. They are only ever a faster way to what the
 * JavaScript does, so where they cannot run, nothing else changes.
 */
export class Kernel {
  /** Compiled when it is first needed. */
  static #module: WebAssembly.Module | undefined;
  readonly functions: Functions;
  readonly buffer: ArrayBuffer;
  /** The first words of its memory, through which numbers go in and out. */
  readonly cells: Int32Array;
  readonly #bytes: Uint8Array;
  /** The revision of the buffer in the window, and the offsets for which the window can stay. */
  #revision = 0;
  #start = 0;
  #end = 0;

  private constructor(freeBytes: number, module?: WebAssembly.Module) {
    const memory = new WebAssembly.Memory({ initial: Math.ceil((FREE_START + freeBytes) / PAGE) });
    module ??= Kernel.#module ??= new WebAssembly.Module(fromBase64(BINARY));
    this.functions = new WebAssembly.Instance(module, { env: { memory } })
      .exports as unknown as Functions;
    this.buffer = memory.buffer as ArrayBuffer;
    this.cells = new Int32Array(this.buffer, 0, STATIC_START / 4);
    this.#bytes = new Uint8Array(memory.buffer, 0, FREE_START);
  }

  /** Returns `undefined` if WebAssembly with SIMD is missing or forbidden, or memory is short. */
  static create(freeBytes: number, module?: WebAssembly.Module): Kernel | undefined {
    try {
      return new Kernel(freeBytes, module);
    } catch {
      return undefined;
    }
  }

  /**
   * Brings `source` from `at` on into the window, followed by a zero, unless it is there as of the
   * same `revision`. Returns what has to be added to an offset in `source` to get its address.
   */
  show(source: ByteBuffer, at: number, revision: number): number {
    if (revision !== this.#revision || at < this.#start || at > this.#end) {
      // An unfinished line has a temporary line end just past the length.
      const count = Math.min(source.length + 1 - at, WINDOW_SIZE);
      this.#bytes.set(source.bytes.subarray(at, at + count), WINDOW_START);
      // A CR at the end of the window may be half of a line end.
      const isCutAtCR = count === WINDOW_SIZE && source.bytes[at + count - 1] === CR;
      this.#bytes[WINDOW_START + count - (isCutAtCR ? 1 : 0)] = 0;
      this.#revision = revision;
      this.#start = at;
      this.#end = count < WINDOW_SIZE ? source.length : at + LOOK_AHEAD;
    }
    return WINDOW_START - this.#start;
  }
}

/** The offset of the second byte of a marker that a search tests. Spaces are too common. */
export function searchDistance(marker: Uint8Array): number {
  let distance = Math.min(marker.length, MAX_DISTANCE) - 1;
  while (distance > 1 && marker[distance] === SPACE) distance--;
  return distance;
}

function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  // The first is quicker by milliseconds, and missing in Node 20.
  return Uint8Array.fromBase64?.(text) ??
    Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}
