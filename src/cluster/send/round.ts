export interface Batch {
  partition: number;
  bytes: Uint8Array;
}

export function sizeOf(batches: Batch[]): number {
  return batches.reduce((sum, { bytes }) => sum + bytes.length, 0);
}

/** Batches that are sent together. They have the numbers from `number` on. */
export interface Round {
  number: number;
  batches: Batch[];
}
