import { PatchPrinter } from "../../patch/patch_printer.ts";
import type { Changes } from "../../rule/changes.ts";
import type { Journal } from "./journal.ts";
import { sameBytes } from "../follow/mark.ts";

const READ_SIZE = 262_144;

/**
 * After a crash the journal can be ahead of its position. The fold is deterministic, so the tree
 * goes back to that position, and the patches past it are recognised as they come again.
 */
export class CatchUp {
  readonly #journal: Journal;
  readonly #printer: PatchPrinter;
  /** How much of the journal the tree is at. */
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
