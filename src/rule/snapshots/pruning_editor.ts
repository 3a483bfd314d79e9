// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";
import type { Tape } from "../../tape/tape.ts";
import { Node } from "../../tree/store.ts";
import { Editor } from "../editor.ts";

const { NONE } = Node;

/**
 * An editor that removes the keys that the instruction did not name, as it leaves each object. The
 * instruction must be a hash of data, so that it names each key only once.
 */
export class PruningEditor extends Editor {
  /** The children named so far in all open objects, and where each object's part of that starts. */
  readonly #named = new IntStack();
  readonly #starts = new IntStack();
  protected prunes = true;

  override start(tape: Tape, object: number): void {
    super.start(tape, object);
    this.#named.length = 0;
  }

  override endInstruction(): void {
    this.#removeUnnamed(0);
  }

  override enterObject(value: number): boolean {
    super.enterObject(value);
    this.#named.push(this.object);
    this.#starts.push(this.#named.length);
    return true;
  }

  override leave(): void {
    this.#removeUnnamed(this.#starts.pop());
    super.leave();
  }

  override write(value: number): void {
    super.write(value);
    this.keepKey();
  }

  protected keepKey(): void {
    this.#named.push(this.node);
  }

  #removeUnnamed(start: number): void {
    const { store, object } = this;
    const named = this.#named;
    if (this.prunes && store.childCount(object) > named.length - start) {
      // Changed nodes are marked already, and stay so. The others are marked just for this pass.
      let end = start;
      for (let i = start; i < named.length; i++) {
        if (!store.isMarked(named.get(i))) named.set(end++, named.get(i));
      }
      for (let i = start; i < end; i++) store.mark(named.get(i));
      for (let child = store.firstChild(object); child !== NONE;) {
        const next = store.nextSibling(child);
        if (!store.isMarked(child)) this.recorder.remove(child);
        child = next;
      }
      for (let i = start; i < end; i++) store.unmark(named.get(i));
    }
    named.length = start;
  }
}
