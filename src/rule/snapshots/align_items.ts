// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { IntStack } from "../../bytes/int_stack.ts";
import { NodeIntMap } from "../../tree/indexes/node_int_map.ts";
import { Node } from "../../tree/node_layout.ts";

/** A step of an edit script: pair the next old and new items, add the new, or remove the old. */
export const Step = { PAIR: 0, ADD: 1, REMOVE: 2 } as const;
const { PAIR, ADD, REMOVE } = Step;

/**
 * Finds an edit script from one list of value IDs to another, in linear time. It is greedy, but the
 * script is the shortest for one run of edits, and for scattered edits among distinct items.
 */
export class Aligner {
  /** How many times each ID occurs in the rest of each list. All are 0 between calls. */
  readonly #oldLeft = new NodeIntMap();
  readonly #nextLeft = new NodeIntMap();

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

  /**
   * Chooses a step from the current item of each list, and a peek at the one after it. `sameSize`
   * says whether both lists have equally many items left.
   */
  #choose(old: number, oldPeek: number, next: number, nextPeek: number, sameSize: boolean): number {
    if (old === next || (oldPeek === nextPeek && sameSize)) return PAIR;
    const oldComesLater = this.#nextLeft.get(old) > 0;
    const nextComesLater = this.#oldLeft.get(next) > 0;
    if (oldComesLater !== nextComesLater) return oldComesLater ? ADD : REMOVE;
    return oldPeek === next ? REMOVE : nextPeek === old ? ADD : PAIR;
  }
}

function count(counts: NodeIntMap, number: number, more: number): void {
  counts.set(number, counts.get(number) + more);
}
