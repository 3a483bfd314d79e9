import type { IntStack } from "../bytes/int_stack.ts";

/** What becomes of the next old item, the next new one, or both. */
export const Step = { PAIR: 0, ADD: 1, REMOVE: 2 } as const;
const { PAIR, ADD, REMOVE } = Step;

/** A `Map` holds only so many. Beyond this, items that differ are paired by their places. */
const MAX_COUNTED = 2 ** 23;

/**
 * Pushes the steps that lead from one list of item numbers to another, in linear time. It is greedy: one
 * edit or one run of them gives the fewest steps, and scattered edits among distinct items do too.
 */
export function alignItems(old: IntStack, next: IntStack, steps: IntStack): void {
  let [i, j, oldEnd, nextEnd] = [0, 0, old.length, next.length];
  for (; i < oldEnd && j < nextEnd && old.get(i) === next.get(j); i++, j++) steps.push(PAIR);
  while (i < oldEnd && j < nextEnd && old.get(oldEnd - 1) === next.get(nextEnd - 1)) {
    oldEnd--;
    nextEnd--;
  }
  const isSimple = i === oldEnd || j === nextEnd || oldEnd - i + nextEnd - j === 2;
  const oldLeft = isSimple ? undefined : count(old, i, oldEnd);
  const nextLeft = isSimple ? undefined : count(next, j, nextEnd);

  function choose(): number {
    if (i === oldEnd || j === nextEnd) return i === oldEnd ? ADD : REMOVE;
    if (old.get(i) === next.get(j) || !oldLeft || !nextLeft) return PAIR;
    const oldAhead = i + 1 < oldEnd ? old.get(i + 1) : undefined;
    const nextAhead = j + 1 < nextEnd ? next.get(j + 1) : undefined;
    if (oldAhead === nextAhead && oldEnd - i === nextEnd - j) return PAIR;
    const oldComesLater = nextLeft.get(old.get(i))! > 0;
    const nextComesLater = oldLeft.get(next.get(j))! > 0;
    if (oldComesLater !== nextComesLater) return oldComesLater ? ADD : REMOVE;
    return oldAhead === next.get(j) ? REMOVE : nextAhead === old.get(i) ? ADD : PAIR;
  }

  while (i < oldEnd || j < nextEnd) {
    const step = choose();
    steps.push(step);
    if (step !== ADD) take(oldLeft, old.get(i++));
    if (step !== REMOVE) take(nextLeft, next.get(j++));
  }
  for (; i < old.length; i++) steps.push(PAIR);
}

function count(numbers: IntStack, start: number, end: number): Map<number, number> | undefined {
  if (end - start > MAX_COUNTED) return;
  const counts = new Map<number, number>();
  for (let i = start; i < end; i++) {
    counts.set(numbers.get(i), (counts.get(numbers.get(i)) ?? 0) + 1);
  }
  return counts;
}

function take(counts: Map<number, number> | undefined, item: number): void {
  counts?.set(item, counts.get(item)! - 1);
}
