import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { Kernel, LARGE_SOURCE } from "../kernel/kernel.ts";
import { Cell, FREE_START, WINDOW_SIZE } from "../kernel/memory_map.ts";
import { Field, type Tape } from "../tape/tape.ts";
import type { ParseState } from "./parse_state.ts";
import type { Scanner } from "./scanner.ts";

const { EXPECTING, OPEN, DEPTH, MAX_DEPTH, LAST_CLOSER, READS_ONE_HASH, DIALECT, END, WORD_COUNT } =
  Cell;

/** A kernel costs as much as some hundred tokens, so a parser that sees no more does without. */
const WARM_UP_TOKENS = 1000;
/** The most that one window of source can add to the tape, so that the kernel need not check. */
const TOKEN_ROOM = (WINDOW_SIZE + 2) * Field.SIZE;
const WORD_ROOM = WINDOW_SIZE;
/**
 * How many words each of the tape's arrays gets, in the order that they are tried. Pages cost nothing
 * until they are written to, so the last is only for where the second is refused.
 */
const SIZES = [2 ** 21, 2 ** 28 + 2 ** 27, 2 ** 25];

/** Hands the parser's state to the kernel's inner loop, whose memory the tape then lives in. */
export class FastLane {
  readonly #scanner: Scanner;
  readonly #state: ParseState;
  readonly #tape: Tape;
  #warmUp = WARM_UP_TOKENS;
  #kernel: Kernel | undefined;
  /** The length of each of the tape's arrays in the kernel, and the sizes that have not been refused. */
  #size = 0;
  #sizes = SIZES;

  constructor(scanner: Scanner, state: ParseState, tape: Tape) {
    this.#scanner = scanner;
    this.#state = state;
    this.#tape = tape;
  }

  /** Reads as many tokens as the kernel knows, which may be none. */
  read(): void {
    const tape = this.#tape;
    const size = this.#size;
    const hasRoom = tape.end + TOKEN_ROOM <= size && tape.wordCount + WORD_ROOM <= size &&
      !tape.hasMoved;
    if (!hasRoom && !this.#makeRoom()) return;
    const scanner = this.#scanner;
    const state = this.#state;
    const kernel = this.#kernel!;
    const { cells } = kernel;
    const base = kernel.show(scanner.source, scanner.at, scanner.source.revision);
    cells[EXPECTING] = state.expecting;
    cells[OPEN] = state.open;
    cells[DEPTH] = state.depth;
    cells[LAST_CLOSER] = state.lastCloser;
    cells[READS_ONE_HASH] = state.readsOneHash ? 1 : 0;
    cells[DIALECT] = scanner.dialect;
    cells[END] = tape.end;
    cells[WORD_COUNT] = tape.wordCount;
    scanner.at =
      kernel.functions.readPlainTokens(base + scanner.at, FREE_START, FREE_START + this.#size * 4) -
      base;
    state.expecting = cells[EXPECTING]!;
    state.open = cells[OPEN]!;
    state.depth = cells[DEPTH]!;
    state.lastCloser = cells[LAST_CLOSER]!;
    tape.end = cells[END]!;
    tape.wordCount = cells[WORD_COUNT]!;
  }

  /** Returns where the line ends if it is one instruction that the kernel knows whole, else -1. */
  readLine(source: ByteBuffer, at: number): number {
    const kernel = this.#kernel;
    const tape = this.#tape;
    if (kernel === undefined || tape.hasMoved) return -1;
    const base = kernel.show(source, at, source.revision);
    const end = kernel.functions.readPlainLine(base + at, FREE_START, FREE_START + this.#size * 4);
    tape.end = kernel.cells[END]!;
    tape.wordCount = kernel.cells[WORD_COUNT]!;
    return end === 0 ? -1 : end - base;
  }

  /** Moves the tape into a kernel that is large enough, if there can be one. */
  #makeRoom(): boolean {
    if (this.#scanner.source.length < LARGE_SOURCE && this.#warmUp > 0 && this.#warmUp-- > 0) {
      return false;
    }
    const tape = this.#tape;
    const needed = Math.max(tape.end + TOKEN_ROOM, tape.wordCount + WORD_ROOM);
    if (needed > this.#size) {
      const size = this.#sizes.find((size) => size >= needed);
      const kernel = size && Kernel.create(size * 8);
      if (size && !kernel) this.#sizes = this.#sizes.filter((other) => other !== size);
      if (!kernel) return false;
      this.#kernel = kernel;
      this.#size = size;
      kernel.cells[MAX_DEPTH] = this.#state.maxDepth;
    }
    const { buffer } = this.#kernel!;
    const size = this.#size;
    tape.moveInto(
      new Int32Array(buffer, FREE_START, size),
      new Int32Array(buffer, FREE_START + size * 4, size),
    );
    return true;
  }
}
