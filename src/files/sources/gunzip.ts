/**
 * Reads the framing of gzip (RFC 1952) and leaves only the inflating to zlib. Both
 * `DecompressionStream` and `createGunzip` throw away their last output when they meet damage.
 */

import zlib from "node:zlib";
import { SourceFailure } from "../../system/failure.ts";
import { ByteCursor } from "./byte_cursor.ts";

/** Gzip expands at most about a thousandfold, so this bounds what one step can produce. */
const STEP = 16_384;
/** Damaged data loses the unfinished piece of output. With this size, `zcat` loses the same. */
const PIECE = 32_768;
const [ID1, ID2, DEFLATE] = [0x1f, 0x8b, 8];
const Flag = { HEADER_CRC: 2, EXTRA: 4, NAME: 8, COMMENT: 16, RESERVED: 0xe0 } as const;
const CUT_OFF = "is cut off";

class Damage extends Error {}

/** Yields all that can be unzipped before it reports any damage. */
export async function* gunzip(
  name: string,
  chunks: AsyncIterableIterator<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  // Before Deno 2.5, an inflater cannot tell where its data ended.
  if (zlib.createInflateRaw().bytesWritten === undefined) return yield* gunzipWithStreams(chunks);
  const input = new ByteCursor(chunks);
  let complaint: string | undefined;
  let isBetweenMembers = false;
  try {
    while (await startsMember(input)) {
      isBetweenMembers = false;
      await skipHeader(input);
      let [checksum, size] = [0, 0];
      for await (const piece of inflate(input)) {
        checksum = zlib.crc32(piece, checksum);
        size = size + piece.length >>> 0;
        yield piece;
      }
      isBetweenMembers = true;
      const stored = [await readNumber(input, 4), await readNumber(input, 4)];
      if (stored[0] !== checksum || stored[1] !== size) complaint = "does not match its checksum";
    }
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    complaint ??= error.message;
  }
  if (!complaint) return;
  throw new SourceFailure(
    `cannot read all of ${name}: the gzip data ${complaint}; the lines before that were read`,
    { endsText: isBetweenMembers },
  );
}

async function* gunzipWithStreams(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const { pipeline, Readable } = await import("node:stream");
  async function* copies(): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) yield chunk.slice();
  }
  yield* pipeline(Readable.from(copies()), zlib.createGunzip(), () => {});
}

/**
 * Consumes a member's first two bytes, and returns true. Returns false at the end of the file,
 * which tape drives and some archivers pad with zeros.
 */
async function startsMember(input: ByteCursor): Promise<boolean> {
  const first = await input.take();
  if (first === ID1 && await input.take() === ID2) return true;
  if (first === 0) await input.skipWhile((byte) => byte === 0);
  if (!first && await input.take() === undefined) return false;
  throw new Damage("is followed by something else");
}

async function readNumber(input: ByteCursor, length: number): Promise<number> {
  let number = 0;
  for (let i = 0; i < length; i++) {
    const byte = await input.take();
    if (byte === undefined) throw new Damage(CUT_OFF);
    number += byte * 256 ** i;
  }
  return number;
}

async function skipHeader(input: ByteCursor): Promise<void> {
  const [method, flags] = [await readNumber(input, 1), await readNumber(input, 1)];
  if (method !== DEFLATE || flags & Flag.RESERVED) throw new Damage("has a damaged header");
  // The modification time, the compression level and the operating system are not needed.
  await readNumber(input, 6);
  if (flags & Flag.EXTRA) {
    let length = await readNumber(input, 2);
    await input.skipWhile(() => length-- > 0);
  }
  for (const text of [Flag.NAME, Flag.COMMENT]) {
    if (!(flags & text)) continue;
    await input.skipWhile((byte) => byte !== 0);
    await readNumber(input, 1);
  }
  if (flags & Flag.HEADER_CRC) await readNumber(input, 2);
}

/** Inflates one member's data, and leaves `input` just behind it. */
async function* inflate(input: ByteCursor): AsyncGenerator<Uint8Array> {
  const inflater = zlib.createInflateRaw({ chunkSize: PIECE });
  const ready: Uint8Array[] = [];
  inflater.on("data", (piece: Uint8Array) => ready.push(piece));
  const outcome = new Promise<Error | undefined>((resolve) =>
    inflater.on("error", resolve).on("end", resolve)
  );
  // Before Deno 2.7, a write that fails never calls back.
  let wake: (value: unknown) => void;
  outcome.then((error) => wake(error));
  try {
    for (let given = 0, hasStopped = false; !hasStopped;) {
      const bytes = (await input.peek()).subarray(0, STEP);
      if (bytes.length === 0) throw new Damage(CUT_OFF);
      await new Promise((resolve) => inflater.write(bytes, wake = resolve));
      input.skip(inflater.bytesWritten - given);
      hasStopped = inflater.bytesWritten < (given += bytes.length);
      const error = hasStopped && await outcome;
      yield* ready.splice(0);
      if (error) throw new Damage(`is damaged (${error.message})`);
    }
  } finally {
    inflater.destroy();
  }
}
