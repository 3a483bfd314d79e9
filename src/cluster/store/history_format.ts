/**
 * A partition's history is a fenced log. A `patches` record holds patch lines and the marks that they
 * reach, so the two are stored together or not at all. A snapshot is a `snapshot` record, some
 * `keys`, and then `patches` with all the marks. `stopped` says why a worker cannot go on.
 */

import type { StoredMsg } from "../nats/client.ts";

/** Numbers in a record's header. Release 0.3.0 wrote none of them. */
export const Link = {
  /** Where the last `patches` record before it ends, or 0. */
  PREVIOUS: "Populate-Previous",
  /** In a snapshot, how many of its records come before it. */
  PART: "Populate-Part",
  /** In `patches`, the sequence number in the inbox up to which all is folded. */
  POSITION: "Populate-Position",
} as const;

/** The position of a partition that has no patches yet: its inbox starts with an empty message. */
export const FIRST_POSITION = 1;

export function numberIn({ header }: Pick<StoredMsg, "header">, name: string): number | undefined {
  return header.has(name) ? Number(header.get(name)) : undefined;
}
