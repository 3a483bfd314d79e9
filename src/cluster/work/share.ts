import type { Assignments } from "../store/leases.ts";

/**
 * The partitions that `worker` should have. All who see the same assignments agree. Nobody is given what
 * another still has, and nothing moves unless its holder has more than its share.
 */
export function shareOf(
  worker: string,
  assignments: Assignments,
  partitions: readonly number[],
): number[] {
  const held = new Set([...assignments.values()].flat());
  const free = partitions.filter((partition) => !held.has(partition));
  const workers = [...assignments.keys()].sort();
  for (const [rank, other] of workers.entries()) {
    const quota = Math.ceil((partitions.length - rank) / workers.length);
    const kept = assignments.get(other)!.slice(0, quota);
    const added = free.splice(0, quota - kept.length);
    if (other === worker) return [...kept, ...added];
  }
  return [];
}
