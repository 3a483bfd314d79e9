// `DecompressionStream` fails on a second gzip member, which `cat a.gz b.gz` makes.
import { createGunzip } from "node:zlib";
import { SourceFailure } from "./failure.ts";

/** Gzip expands at most about a thousandfold, so this bounds what one step can produce. */
const STEP = 16_384;

/** Yields all that can be unzipped before it reports any damage. */
export async function* gunzip(
  name: string,
  chunks: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const inflater = createGunzip({ chunkSize: 65_536 });
  const ready: Uint8Array[] = [];
  let given = 0;
  let damage: string | undefined;
  let hasClosed = false;
  let wake = (): void => {};
  inflater.on("data", (bytes: Uint8Array) => ready.push(bytes));
  inflater.on("error", (error: Error) => {
    damage = /unexpected end/.test(error.message) ? "is cut off" : `is damaged (${error.message})`;
  });
  inflater.on("close", () => {
    hasClosed = true;
    wake();
  });

  async function* step(bytes?: Uint8Array): AsyncGenerator<Uint8Array> {
    given += bytes?.length ?? 0;
    if (!hasClosed) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        if (bytes) inflater.write(bytes, (error) => error || resolve());
        else inflater.end();
      });
    }
    yield* ready.splice(0);
    if (inflater.bytesWritten < given) damage ??= "is followed by something else";
    if (!damage) return;
    throw new SourceFailure(
      `cannot read all of ${name}: the gzip data ${damage}; the lines before that were read`,
    );
  }

  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += STEP) yield* step(chunk.subarray(at, at + STEP));
    }
    yield* step();
  } finally {
    inflater.destroy();
  }
}
