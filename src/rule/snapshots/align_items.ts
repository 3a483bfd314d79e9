// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { IntStack } from "../../bytes/int_stack.ts";
import { Node } from "../../tree/node_layout.ts";
import { NodeNumbers } from "../../tree/indexes/node_numbers.ts";

/** What becomes of the next old item, the next new one, or both. */
export const Step = { PAIR: 0, ADD: 1, REMOVE: 2 } as const;
const { PAIR, ADD, REMOVE } = Step;

/**
 * Finds the steps that lead from one list of `ItemNumbers` to another, in linear time. It is greedy:
 * one edit or one run of them gives the fewest steps, and scattered edits among distinct items do too.
 */
export class Aligner {
  /** How often each number is yet to come in either list. All are 0 between calls. */
  readonly #oldLeft = new NodeNumbers();
  readonly #nextLeft = new NodeNumbers();

  align(old: IntStack, next: IntStack, steps: IntStack): void {
    let i = 0;
    let oldEnd = old.length;
    let nextEnd = next.length;
    for (; i < oldEnd && i < nextEnd && old.get(i) === next.get(i); i++) steps.push(PAIR);
    while (i < oldEnd && i < nextEnd && old.get(oldEnd - 1) === next.get(nextEnd - 1)) {
      oldEnd--;
      nextEnd--;
    }
    for (let at = i; at < oldEnd; at++) count(this.#oldLeft, old.get(at), 1);
    for (let at = i; at < nextEnd; at++) count(this.#nextLeft, next.get(at), 1);
    for (let j = i; i < oldEnd || j < nextEnd;) {
      const step = i === oldEnd ? ADD : j === nextEnd ? REMOVE : this.#choose(
        old.get(i),
        i + 1 < oldEnd ? old.get(i + 1) : Node.NONE,
        next.get(j),
        j + 1 < nextEnd ? next.get(j + 1) : Node.NONE,
        oldEnd - i === nextEnd - j,
      );
      steps.push(step);
      if (step !== ADD) count(this.#oldLeft, old.get(i++), -1);
      if (step !== REMOVE) count(this.#nextLeft, next.get(j++), -1);
    }
    for (; i < old.length; i++) steps.push(PAIR);
  }

  /** Takes an item of each list with the one after it, and whether both have as many left. */
  #choose(old: number, oldAhead: number, next: number, nextAhead: number, isEven: boolean): number {
    if (old === next || (oldAhead === nextAhead && isEven)) return PAIR;
    const oldComesLater = this.#nextLeft.get(old) > 0;
    const nextComesLater = this.#oldLeft.get(next) > 0;
    if (oldComesLater !== nextComesLater) return oldComesLater ? ADD : REMOVE;
    return oldAhead === next ? REMOVE : nextAhead === old ? ADD : PAIR;
  }
}

function count(counts: NodeNumbers, number: number, more: number): void {
  counts.set(number, counts.get(number) + more);
}
