import type { Holdings } from "../store/leases.ts";

/**
 * The partitions that `worker` should have. All who see the same holdings agree. Nobody is given what
 * another still has, and nothing moves unless its holder has more than its share.
 */
export function shareOf(
  worker: string,
  holdings: Holdings,
  partitions: readonly number[],
): number[] {
  const held = new Set([...holdings.values()].flat());
  const free = partitions.filter((partition) => !held.has(partition));
  const workers = [...holdings.keys()].sort();
  for (const [rank, other] of workers.entries()) {
    const quota = Math.ceil((partitions.length - rank) / workers.length);
    const kept = holdings.get(other)!.slice(0, quota);
    const added = free.splice(0, quota - kept.length);
    if (other === worker) return [...kept, ...added];
  }
  return [];
}
