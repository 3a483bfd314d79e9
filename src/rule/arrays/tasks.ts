// Also compiled into the kernel: kernel/README.md says what it may contain.

import { IntStack } from "../../bytes/int_stack.ts";

/** The work list for a depth-first walk through two values. It replaces recursion. */
export class Tasks {
  readonly #pending = new IntStack();
  /** The tasks for one container's children, first to last. */
  readonly #planned = new IntStack();
  /** The current task: what to do, and up to three nodes. */
  kind = 0;
  node = 0;
  other = 0;
  previous = 0;

  plan(kind: number, node: number, other: number, previous: number): void {
    const planned = this.#planned;
    planned.push(kind);
    planned.push(node);
    planned.push(other);
    planned.push(previous);
  }

  /** Moves on to the next task, if there is one. Those that were just planned come first. */
  advance(): boolean {
    const pending = this.#pending;
    while (this.#planned.length > 0) pending.push(this.#planned.pop());
    if (pending.length === 0) return false;
    this.kind = pending.pop();
    this.node = pending.pop();
    this.other = pending.pop();
    this.previous = pending.pop();
    return true;
  }
}
