import { PatchPrinter } from "../../patch/patch_printer.ts";
import type { Changes } from "../../rule/changes.ts";
import { sameBytes } from "../follow/mark.ts";
import type { Journal } from "./journal.ts";

const READ_SIZE = 262_144;

/**
 * After a crash, the journal can have patches that the saved position does not cover. Folding is
 * deterministic, so this rewinds the tree to that position, and matches the patches that reading
 * produces again against those in the journal.
 */
export class CatchUp {
  readonly #journal: Journal;
  readonly #printer: PatchPrinter;
  /** The length of the part of the journal that the tree corresponds to. */
  at: number;
  #ahead: Uint8Array = new Uint8Array();

  constructor(journal: Journal, at: number) {
    this.#journal = journal;
    this.#printer = new PatchPrinter(journal.store);
    this.at = at;
    journal.rewindStoreTo(at);
  }

  get isDone(): boolean {
    return this.at === this.#journal.size;
  }

  /** Whether these changes are the journal's next line. */
  recognises(changes: Changes): boolean {
    this.#printer.print(changes, 0);
    const line = this.#printer.out.take();
    if (line.length > this.#ahead.length) {
      this.#ahead = this.#journal.readAt(this.at, new Uint8Array(Math.max(line.length, READ_SIZE)));
    }
    if (!sameBytes(line, this.#ahead.subarray(0, line.length))) return false;
    this.#ahead = this.#ahead.subarray(line.length);
    this.at += line.length;
    return true;
  }
}
