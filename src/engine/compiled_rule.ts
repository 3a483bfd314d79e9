import { SPACE } from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { copyWords, HASH_SEED, MULTIPLIER } from "../bytes/packed_text.ts";
import type { LineCursor } from "../input/lines.ts";
import { expandsSubkeys, kernelUseFor, needsUnwrapper } from "../options/settings.ts";
import type { ChangePrinter } from "../patch/change_printer.ts";
import { MERGE_MODES } from "../rule/merge_modes.ts";
import type { Tape } from "../tape/tape.ts";
import type { Store } from "../tree/store.ts";
import { type Kernel, searchDistance } from "../wasm/kernel.ts";
import * as memory from "../wasm/memory_map.ts";
import { packPointers } from "./envelope_pointers.ts";
import type { Job } from "./job.ts";
import type { KernelKeys } from "./kernel_keys.ts";
import { fits, type KernelLimits, type KernelSize, MAX_TAPE_WORDS, type Needs } from "./limits.ts";
import { type LineMarker, Marking } from "./marking.ts";
import { TreeCells } from "./tree_cells.ts";

const { BUFFER_SIZE, Cell, MARKER_START, MAX_DISTANCE, MAX_HEADING, WINDOW_SIZE } = memory;
const { LINES, INSTRUCTIONS, PATCHES, OPERATIONS, OUTPUT, OUTPUT_LENGTH, END, WORD_COUNT } = Cell;

const MAX_BUDGET = BUFFER_SIZE / 12;
const MAX_LINE = 2 ** 31 - 2 * WINDOW_SIZE;
const KERNEL_FAULT = new Error("an earlier instruction broke off in WebAssembly");

/** A tree lives in one kernel at most: the last that was made for it. */
const owners = new WeakMap<Store, CompiledRule>();

/** Runs the rule and the printer that are compiled into a kernel, on one tree. */
export class CompiledRule {
  readonly #kernel: Kernel;
  readonly #size: KernelSize;
  readonly #printer: ChangePrinter | undefined;
  readonly #needs: Needs;
  #heading: Int32Array | undefined;
  readonly #headingCopy: Int32Array;
  readonly #job: Job;
  readonly #limits: KernelLimits;
  readonly #keys: KernelKeys | undefined;
  readonly #treeCells: TreeCells;
  readonly #tokens: Int32Array;
  readonly #words: Int32Array;
  readonly #takesLines: boolean;
  #marker: LineMarker | undefined;
  #knowsMarker = true;

  constructor(kernel: Kernel, job: Job, size: KernelSize, needs: Needs, limits: KernelLimits) {
    const { store, settings, keyReport } = this.#job = job;
    const printer = job.printers[0] as ChangePrinter | undefined;
    this.#limits = limits;
    this.#kernel = kernel;
    this.#size = size;
    this.#printer = printer;
    this.#needs = needs;
    this.#treeCells = new TreeCells(kernel, size.largeTreeWords);
    const { buffer, functions, cells } = kernel;
    this.#words = tapeArrayBefore(buffer, buffer.byteLength, limits.tapeTextWords);
    this.#tokens = tapeArrayBefore(buffer, this.#words.byteOffset - 16, limits.tapeTokenWords);
    const { mergesObjects, keepsOldValues, writesBareKeys, nullRemoves, takesSnapshots } =
      MERGE_MODES[settings.merge];
    functions.setUp();
    functions.startFolding(
      this.#tokens.byteOffset,
      this.#words.byteOffset,
      size.largeTreeWords,
      HASH_SEED,
      MULTIPLIER,
    );
    functions.setMode(mergesObjects, keepsOldValues, writesBareKeys, nullRemoves, takesSnapshots);
    const oldValueBytes = needs.keepsOldValues ? size.oldValueBytes : 0;
    const heading = functions.setOutput(printer?.layout ?? -1, oldValueBytes);
    this.#headingCopy = new Int32Array(buffer, heading, MAX_HEADING / 4);
    this.#keys = keyReport?.inKernel(kernel, settings.itemKey);
    functions.setRule(
      expandsSubkeys(settings),
      settings.flags,
      settings.symbols === "prefixed",
      settings.arrays === "unordered",
    );
    functions.setRoom(size.nodeWords, size.textWords, limits.openWords);
    cells[Cell.MAX_DEPTH] = Math.min(settings.maxDepth, memory.TOKEN_ROOM);
    this.#takesLines = kernelUseFor(settings) === "lines";
    if (this.#takesLines && needsUnwrapper(settings)) {
      const pointers = packPointers(settings);
      const address = functions.setEnvelope(pointers.length);
      new Int32Array(buffer, address, pointers.length).set(pointers);
    }
    owners.set(store, this);
  }

  /** Whether the tree has since moved into another kernel. */
  get isTakenOver(): boolean {
    return owners.get(this.#job.store) !== this;
  }

  /** A fold is allowed only while this is true and `isTakenOver` is false. */
  get hasRoom(): boolean {
    return fits(this.#job.store, this.#size, this.#needs, this.#limits);
  }

  /** Returns false, with nothing changed, for an instruction that is too large. */
  fold({ tokens, end, words, wordCount }: Tape, line: number): boolean {
    if (end > this.#tokens.length || wordCount > this.#words.length) return false;
    if (!this.#setLine(line)) return false;
    const { functions, cells } = this.#kernel;
    copyWords(this.#tokens, 0, tokens, 0, cells[END] = end);
    copyWords(this.#words, 0, words, 0, cells[WORD_COUNT] = wordCount);
    this.#lendTree();
    functions.foldTape();
    return this.#collect(line) > 0;
  }

  /** Moves `cursor` past the simple lines that it has handled, and returns how many it folded. */
  foldLines(
    lines: ByteBuffer,
    cursor: LineCursor,
    marker: LineMarker | undefined,
    budget: number,
  ): number {
    const kernel = this.#kernel;
    if (marker !== this.#marker) this.#setMarker(marker);
    if (!this.#takesLines || !this.#knowsMarker || !this.#setLine(cursor.line)) return 0;
    const { notices, settings } = this.#job;
    kernel.cells[Cell.DECLINES_LISTS_OF_HASHES] = Number(notices?.watchesForMergedHashes ?? false);
    const base = kernel.show(lines, cursor.at, lines.fills);
    this.#lendTree();
    cursor.at = kernel.functions.foldSimpleLines(
      base + cursor.at,
      base + cursor.end,
      Math.min(settings.maxBytes, WINDOW_SIZE),
      Math.min(budget, MAX_BUDGET),
    ) - base;
    cursor.line += kernel.cells[LINES]!;
    const count = this.#collect(cursor.line - 1);
    if (count > 0) notices?.matched.add("take");
    if (kernel.cells[Cell.HAS_DELETED] !== 0) notices?.matched.add("deleteWhen");
    return count;
  }

  /** Returns false if the source's name or the line's number is more than the kernel can print. */
  #setLine(line: number): boolean {
    const heading = this.#printer?.heading;
    const printsLines = heading !== undefined && heading.length > 1;
    this.#kernel.cells[Cell.FIRST_LINE] = printsLines ? line : 0;
    if (!printsLines) return true;
    if (line < 1 || line > MAX_LINE || heading.byteLength > MAX_HEADING) return false;
    if (heading !== this.#heading) this.#headingCopy.set(heading);
    this.#heading = heading;
    return true;
  }

  #setMarker(marker: LineMarker | undefined): void {
    const { marking, text } = marker ?? { marking: Marking.NO_MARKER, text: new Uint8Array() };
    const { buffer, functions } = this.#kernel;
    this.#marker = marker;
    this.#knowsMarker = text.length <= MAX_DISTANCE && text.every((byte) => byte >= SPACE);
    if (!this.#knowsMarker) return;
    new Uint8Array(buffer, MARKER_START, MAX_DISTANCE).set(text);
    functions.setMarker(marking, text.length, searchDistance(text));
  }

  /** The tree counts as damaged until it is taken back, so that a trap cannot go unnoticed. */
  #lendTree(): void {
    const { store } = this.#job;
    store.checkIntact();
    this.#treeCells.give(store);
    store.damage = KERNEL_FAULT;
  }

  /** Takes back the tree, the output and the counts. Returns how many instructions were folded. */
  #collect(lastLine: number): number {
    const { buffer, cells } = this.#kernel;
    const { store, tally } = this.#job;
    this.#treeCells.take(store);
    store.damage = undefined;
    this.#keys?.afterCall(lastLine);
    tally.accepted += cells[INSTRUCTIONS]!;
    tally.patches += cells[PATCHES]!;
    tally.operations += cells[OPERATIONS]!;
    const length = cells[OUTPUT_LENGTH]!;
    if (length > 0) this.#printer!.out.pushBytes(new Uint8Array(buffer, cells[OUTPUT], length));
    return cells[INSTRUCTIONS]!;
  }
}

/** Lays out an array of the tape that ends at `end`, and returns the part that a copy may fill. */
function tapeArrayBefore(buffer: ArrayBuffer, end: number, length: number): Int32Array {
  const start = end - length * 4;
  new DataView(buffer).setInt32(start - 4, length, true);
  return new Int32Array(buffer, start, Math.min(length, MAX_TAPE_WORDS));
}
