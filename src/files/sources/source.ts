import type { FormatName } from "../../formats/choose.ts";
import type { Format } from "../../formats/format.ts";
import type { Input } from "../../system/environment.ts";
import { explain, SourceFailure } from "../../system/failure.ts";
import { isRetryable, standardFileSize } from "../../system/standard_stream.ts";
import { infoOf } from "./file_info.ts";

const READ_SIZE = 524_288;
const RETRY_MS = 5;

type Readable = Pick<Deno.FsFile, "read">;

export function sourceName(path: string): string {
  return path === "-" ? "stdin" : path;
}

/** Returns the size of a regular file, and NaN for anything else, such as a pipe. */
export function sizeOf(path: string, stdin: Input): number {
  if (path === "-") return standardFileSize(stdin);
  const info = infoOf(path);
  return info?.isFile ? info.size : NaN;
}

/** Whether `path` is stdin, or exists but is not a regular file, like a named pipe. */
export function isStream(path: string): boolean {
  return path === "-" || infoOf(path)?.isFile === false;
}

/** The bytes of a file, or of stdin for `-`. Each chunk is valid until the next is asked for. */
export async function* readChunks(path: string, stdin: Input): AsyncGenerator<Uint8Array> {
  let file: Deno.FsFile | undefined;
  try {
    if (path !== "-") file = await Deno.open(path);
    yield* chunksOf(file ?? stdin);
  } catch (error) {
    throw new SourceFailure(`cannot read ${sourceName(path)}: ${explain(error)}`);
  } finally {
    file?.close();
  }
}

/** Loads the reader for a source's format, and fails as reading the source would. */
export async function loadFormatOf(path: string, name: FormatName): Promise<Format> {
  const { loadFormat } = await import("../../formats/load.ts");
  return loadFormat(name).catch(({ message }: Error) => {
    throw new SourceFailure(`cannot read ${sourceName(path)}: ${message}`);
  });
}

/** Reads into two buffers in turn, so that the next read runs while a chunk is being folded. */
async function* chunksOf(readable: Readable): AsyncGenerator<Uint8Array> {
  let [filling, spare] = [new Uint8Array(READ_SIZE), new Uint8Array(READ_SIZE)];
  let reading = readSome(readable, filling);
  for (let count; (count = await reading) !== null;) {
    [filling, spare] = [spare, filling];
    reading = readSome(readable, filling);
    // If the caller stops here, nobody will await this read.
    reading.catch(() => {});
    yield spare.subarray(0, count);
  }
}

async function readSome(readable: Readable, buffer: Uint8Array): Promise<number | null> {
  for (;;) {
    try {
      return await readable.read(buffer);
    } catch (error) {
      if (!isRetryable(error)) throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}
