import { syntaxFault } from "../parser/faults.ts";
import type { Value } from "./document_writer.ts";

type Members = Map<string, Value>;

/** The value of a `<<` key, and how many other keys its mapping has before it. */
export interface Merge {
  readonly value: Value;
  readonly position: number;
}

/**
 * Adds to a mapping what its `<<` keys bring, at their positions. The mapping's own values win. It
 * is changed in place, because aliases share it.
 */
export function applyMerges(members: Members, merges: readonly Merge[]): void {
  const own = [...members];
  members.clear();
  let placed = 0;
  for (const { value, position } of merges) {
    for (; placed < position; placed++) members.set(...own[placed]!);
    for (const [key, member] of membersOf(value)) members.set(key, member);
  }
  for (const [key, member] of own) members.set(key, member);
}

/** In a list of mappings, the first that has a key gives its value. */
function membersOf(value: Value): Members {
  if (value.type === "object") return value.members;
  const members: Members = new Map();
  for (const source of value.type === "array" ? value.items : [value]) {
    if (source.type !== "object") {
      throw syntaxFault(source.at, "`<<` needs a mapping or a list of mappings");
    }
    for (const [key, member] of source.members) if (!members.has(key)) members.set(key, member);
  }
  return members;
}
