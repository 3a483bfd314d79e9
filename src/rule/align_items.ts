import type { IntStack } from "../bytes/int_stack.ts";
import { NodeNumbers } from "../tree/node_numbers.ts";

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
    let [i, j, oldEnd, nextEnd] = [0, 0, old.length, next.length];
    for (; i < oldEnd && j < nextEnd && old.get(i) === next.get(j); i++, j++) steps.push(PAIR);
    while (i < oldEnd && j < nextEnd && old.get(oldEnd - 1) === next.get(nextEnd - 1)) {
      oldEnd--;
      nextEnd--;
    }
    for (let at = i; at < oldEnd; at++) count(this.#oldLeft, old.get(at), 1);
    for (let at = j; at < nextEnd; at++) count(this.#nextLeft, next.get(at), 1);

    const choose = (): number => {
      if (i === oldEnd || j === nextEnd) return i === oldEnd ? ADD : REMOVE;
      if (old.get(i) === next.get(j)) return PAIR;
      const oldAhead = i + 1 < oldEnd ? old.get(i + 1) : undefined;
      const nextAhead = j + 1 < nextEnd ? next.get(j + 1) : undefined;
      if (oldAhead === nextAhead && oldEnd - i === nextEnd - j) return PAIR;
      const oldComesLater = this.#nextLeft.get(old.get(i)) > 0;
      const nextComesLater = this.#oldLeft.get(next.get(j)) > 0;
      if (oldComesLater !== nextComesLater) return oldComesLater ? ADD : REMOVE;
      return oldAhead === next.get(j) ? REMOVE : nextAhead === old.get(i) ? ADD : PAIR;
    };

    while (i < oldEnd || j < nextEnd) {
      const step = choose();
      steps.push(step);
      if (step !== ADD) count(this.#oldLeft, old.get(i++), -1);
      if (step !== REMOVE) count(this.#nextLeft, next.get(j++), -1);
    }
    for (; i < old.length; i++) steps.push(PAIR);
  }
}

function count(counts: NodeNumbers, number: number, more: number): void {
  counts.set(number, counts.get(number) + more);
}
