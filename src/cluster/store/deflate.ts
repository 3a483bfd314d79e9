/** Gzip takes less time than the server and its clients would spend on the bytes that it saves. */

import { constants, gunzipSync, gzipSync } from "node:zlib";
import { Failure } from "../../system/failure.ts";

const { Z_BEST_SPEED, Z_MIN_CHUNK } = constants;
const MAX_CHUNK = 2 ** 24;

export function deflate(bytes: Uint8Array): Uint8Array {
  return gzipSync(bytes, { level: Z_BEST_SPEED, chunkSize: chunkFor(bytes.length / 4) });
}

export function inflate(bytes: Uint8Array): Uint8Array {
  // Gzip ends in the size of its contents.
  const size = bytes.subarray(-4).reduceRight((sum, byte) => sum * 256 + byte, 0);
  try {
    return gunzipSync(bytes, { chunkSize: chunkFor(size) });
  } catch (error) {
    throw error instanceof RangeError ? error : new Failure("a message on the server is damaged");
  }
}

/** A result that fits one chunk is not copied, and garbage is much of a worker's memory. */
function chunkFor(size: number): number {
  return Math.min(Math.ceil(size) + Z_MIN_CHUNK, MAX_CHUNK);
}
