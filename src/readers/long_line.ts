import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { countCharacters, isContinuation } from "../bytes/utf8.ts";
import type { Limits } from "../options.ts";
import { tooLong } from "../parser/faults.ts";
import { asFault, Fault, type Place } from "../rejection.ts";
import { BracketCounter } from "./bracket_counter.ts";
import { placeOf } from "./place.ts";

/** A line whose end has not arrived is first looked at when it is this long. */
const FIRST_LOOK = 65_536;
/** Close to where a line is cut, the parser sees tokens that are not whole. */
const MARGIN = 512;

/**
 * What every reader does about the current line when it is long: holds it to the limits before its
 * end has arrived, drops what is dealt with, and still knows the columns of the rest.
 */
export class LongLine {
  readonly #limits: Limits;
  #droppedColumns = 0;
  #nextLook = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  get hasDropped(): boolean {
    return this.#droppedColumns > 0;
  }

  end(): void {
    this.#droppedColumns = this.#nextLook = 0;
  }

  isDueForLook(partial: ByteBuffer): boolean {
    return partial.length > Math.max(this.#nextLook, Math.min(FIRST_LOOK, this.#limits.maxBytes));
  }

  /** Looks grow rarer as the instruction at `start` grows, so that their sum stays linear. */
  postponeLook({ length }: ByteBuffer, start: number): void {
    const atLimit = Math.max(start + this.#limits.maxBytes, length * 1.125);
    this.#nextLook = Math.min(length * 2, atLimit);
  }

  /** Drops the line from `start` to `cut`, or to the start of the character there. */
  dropHead(partial: ByteBuffer, start: number, cut: number): void {
    for (let i = 0; i < 3 && isContinuation(partial.bytes[cut]!); i++) cut--;
    if (cut <= start) return;
    this.#droppedColumns += countCharacters(partial.bytes, start, cut);
    partial.dropFirst(cut);
  }

  placeOf(bytes: Uint8Array, start: number, at: number, line: number, reach?: number): Place {
    const place = placeOf(bytes, start, at, line, reach);
    return { ...place, column: place.column + this.#droppedColumns };
  }

  checkSize(start: number, end: number): Fault | undefined {
    const { maxBytes } = this.#limits;
    return end - start > maxBytes ? new Fault(tooLong(maxBytes), start) : undefined;
  }

  /** A cheap count decides whether to ask; the parser, run by `parse`, gives the answer. */
  checkDepth(partial: ByteBuffer, start: number, parse: () => unknown): Fault | undefined {
    const { maxDepth } = this.#limits;
    if (partial.length - start <= maxDepth) return;
    const brackets = new BracketCounter(0);
    brackets.count(partial.bytes, start, partial.length);
    if (brackets.deepest <= maxDepth) return;
    try {
      parse();
    } catch (error) {
      const fault = asFault(error);
      if (fault.problem.code === "max-depth" && fault.offset < partial.length - MARGIN) {
        return fault;
      }
    }
  }
}
