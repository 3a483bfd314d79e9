import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { LineMarker } from "../engine/marking.ts";
import type { ItemKeySearch } from "../records/item_key_search.ts";
import type { Unwrapper } from "../records/unwrapper.ts";
import type { LineCursor } from "../input/lines.ts";
import { needsUnwrapper, type Settings } from "../options/settings.ts";
import { Part } from "../part.ts";
import type { Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import { noticeMergedHashes } from "../records/merged_hashes.ts";
import type { Notices } from "../records/notices.ts";

export const ENVELOPES = new Part(() => import("../records/unwrapper.ts"), needsUnwrapper);
export const ITEM_KEY_SEARCH = new Part(
  () => import("../records/item_key_search.ts"),
  ({ itemKey }) => itemKey.length > 0,
);

/** Finds the records of each parsed instruction and gives notices about it, then passes it on. */
export class TapeSteps implements InstructionSink {
  readonly notices: Notices | undefined;
  readonly #sink: InstructionSink;
  readonly #unwrapper: Unwrapper | undefined;
  readonly #itemKeys: ItemKeySearch | undefined;

  constructor(settings: Settings, sink: InstructionSink) {
    const notices = this.notices = sink.notices;
    const [envelopes, search] = [ENVELOPES.for(settings), ITEM_KEY_SEARCH.for(settings)];
    this.#sink = sink;
    this.#unwrapper = envelopes && new envelopes.Unwrapper(settings, notices);
    this.#itemKeys = search && notices &&
      new search.ItemKeySearch(settings, notices.matchedPointers.itemKey);
  }

  accept(tape: Tape, line: number): void {
    if (this.#unwrapper && !this.#unwrapper.unwrap(tape)) return;
    if (this.notices) noticeMergedHashes(tape, line, this.notices);
    this.#itemKeys?.search(tape);
    this.#sink.accept(tape, line);
  }

  /** The kernel unwraps the lines that it takes, unless they are a log's, but looks for no item keys. */
  acceptLines(
    lines: ByteBuffer,
    cursor: LineCursor,
    marker?: LineMarker,
    counted?: (count: number) => void,
  ): void {
    if ((marker && this.#unwrapper) || this.#itemKeys?.isDone === false) return;
    this.#sink.acceptLines?.(lines, cursor, marker, counted);
  }

  reject(rejection: Rejection): void {
    this.#sink.reject(rejection);
  }
}
