import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { LineCursor } from "../input/lines.ts";
import type { Tape } from "../tape/tape.ts";
import { Kernel, LARGE_SOURCE } from "../wasm/kernel.ts";
import { Cell, FREE_START, TOKEN_ROOM, WINDOW_SIZE, WORD_ROOM } from "../wasm/memory_map.ts";
import type { ParseState } from "./parse_state.ts";
import type { Scanner } from "./scanner.ts";

const { EXPECTING, OPEN, DEPTH, MAX_DEPTH, LAST_CLOSER, READS_ONE_HASH, DIALECT, END, WORD_COUNT } =
  Cell;

/** Setting up a kernel costs more than parsing a few tokens, so this many are parsed without. */
const WARM_UP_TOKENS = 1000;
/** How many words each of the tape's arrays has in the kernel that all parsers share. */
const SHARED_SIZE = 2 ** 21;
/**
 * The array sizes to try for a longer tape, which gets a kernel of its own. Pages cost nothing
 * until they are written to, so the second size is only a fallback if the first is refused.
 */
const LARGE_SIZES = [2 ** 28 + 2 ** 27, 2 ** 25];

/** A kernel, the length of each of the tape's arrays in it, and the tape that now occupies it. */
interface TapeMemory {
  readonly kernel: Kernel;
  readonly size: number;
  tape?: Tape | undefined;
}

/** A program may have thousands of trees, and a WebAssembly memory for each would be slow. */
let shared: TapeMemory | undefined;
const refusedSizes = new Set<number>();

function createMemory(size: number): TapeMemory | undefined {
  const kernel = refusedSizes.has(size) ? undefined : Kernel.create(2 * size * 4);
  if (!kernel) refusedSizes.add(size);
  return kernel && { kernel, size };
}

/**
 * Lets the kernel parse common tokens. The parser's state is copied in and out around each call,
 * and the tape is moved into the kernel's memory.
 */
export class FastPath {
  readonly #scanner: Scanner;
  readonly #state: ParseState;
  readonly #tape: Tape;
  #warmUp = WARM_UP_TOKENS;
  #memory: TapeMemory | undefined;

  constructor(scanner: Scanner, state: ParseState, tape: Tape) {
    this.#scanner = scanner;
    this.#state = state;
    this.#tape = tape;
  }

  /** Reads tokens until one comes that the kernel cannot parse, which may be the first. */
  read(): void {
    const memory = this.#memoryWithRoom();
    if (memory === undefined) return;
    const scanner = this.#scanner;
    const { kernel, size } = memory;
    const base = kernel.show(scanner.source, scanner.at, scanner.source.revision);
    this.#copyStateIn(kernel.cells);
    scanner.at =
      kernel.functions.readSimpleTokens(base + scanner.at, FREE_START, FREE_START + size * 4) -
      base;
    this.#copyStateOut(kernel.cells);
  }

  /** Moves `cursor` past inner lines of the instruction. Returns their size, at most `room`. */
  readInnerLines(lines: ByteBuffer, cursor: LineCursor, room: number): number {
    const memory = this.#memoryWithRoom();
    if (memory === undefined) return 0;
    const { kernel, size } = memory;
    const { cells, functions } = kernel;
    const base = kernel.show(lines, cursor.at, lines.revision);
    const limit = Math.min(cursor.end, cursor.at + Math.min(room, WINDOW_SIZE));
    this.#copyStateIn(cells);
    cursor.at =
      functions.readInnerLines(base + cursor.at, base + limit, FREE_START, FREE_START + size * 4) -
      base;
    cursor.line += cells[Cell.LINES]!;
    this.#copyStateOut(cells);
    return cells[Cell.LINE_BYTES]!;
  }

  /** Parses a line that is one whole instruction. Returns its end, or -1 if the kernel cannot. */
  readLine(source: ByteBuffer, at: number): number {
    const tape = this.#tape;
    if (this.#memory === undefined || tape.hasMoved || source.length - at > WINDOW_SIZE) return -1;
    const { kernel, size } = this.#memory;
    const base = kernel.show(source, at, source.revision);
    const end = kernel.functions.readSimpleLine(base + at, FREE_START, FREE_START + size * 4);
    tape.end = kernel.cells[END]!;
    tape.wordCount = kernel.cells[WORD_COUNT]!;
    return end === 0 ? -1 : end - base;
  }

  #copyStateIn(cells: Int32Array): void {
    const tape = this.#tape;
    const state = this.#state;
    cells[EXPECTING] = state.expecting;
    cells[OPEN] = state.open;
    cells[DEPTH] = state.depth;
    cells[LAST_CLOSER] = state.lastCloser;
    cells[READS_ONE_HASH] = state.readsOneHash ? 1 : 0;
    cells[DIALECT] = this.#scanner.dialect;
    cells[END] = tape.end;
    cells[WORD_COUNT] = tape.wordCount;
  }

  #copyStateOut(cells: Int32Array): void {
    const tape = this.#tape;
    const state = this.#state;
    state.expecting = cells[EXPECTING]!;
    state.open = cells[OPEN]!;
    state.depth = cells[DEPTH]!;
    state.lastCloser = cells[LAST_CLOSER]!;
    tape.end = cells[END]!;
    tape.wordCount = cells[WORD_COUNT]!;
  }

  #memoryWithRoom(): TapeMemory | undefined {
    const tape = this.#tape;
    return this.#memory !== undefined && !tape.hasMoved && roomNeeded(tape) <= this.#memory.size
      ? this.#memory
      : this.#move();
  }

  /** Moves the tape into a kernel that is large enough, if there can be one. */
  #move(): TapeMemory | undefined {
    if (this.#scanner.source.length >= LARGE_SOURCE) this.#warmUp = 0;
    if (this.#warmUp > 0 && this.#warmUp-- > 0) return;
    const tape = this.#tape;
    const needed = roomNeeded(tape);
    let memory = this.#memory && this.#memory.size >= needed ? this.#memory : undefined;
    if (needed <= SHARED_SIZE) memory ??= shared ??= createMemory(SHARED_SIZE);
    else for (const size of LARGE_SIZES) if (size >= needed) memory ??= createMemory(size);
    if (!memory) return;
    if (memory.tape !== tape) memory.tape?.moveOut();
    if (this.#memory?.tape === tape) this.#memory.tape = undefined;
    const { kernel: { buffer, cells }, size } = this.#memory = memory;
    tape.moveInto(
      new Int32Array(buffer, FREE_START, size),
      new Int32Array(buffer, FREE_START + size * 4, size),
    );
    memory.tape = tape;
    cells[MAX_DEPTH] = this.#state.maxDepth;
    return memory;
  }
}

function roomNeeded({ end, wordCount }: Tape): number {
  return Math.max(end + TOKEN_ROOM, wordCount + WORD_ROOM);
}
