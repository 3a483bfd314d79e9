/** Reads files, folders and variables through the modules that Deno and Node share. */

import { open, readdir, stat } from "node:fs/promises";
import process from "node:process";
import { layerFiles } from "../formats/choose.ts";
import { variablePrefix } from "../layers/variable_names.ts";
import { inSource, PopulateError } from "../library/populate_error.ts";
import { printable } from "../printable.ts";

const CHUNK_SIZE = 262_144;
const READ_FLAG = "--allow-read (-R)";
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder; check the path",
  EACCES: "permission denied; check its owner and mode",
  Z_BUF_ERROR: "its gzip data is cut off",
  Z_DATA_ERROR: "its gzip data is damaged",
};

/** The layers of a folder, in order, or `undefined` if the path is no folder. */
export async function filesIn(path: string): Promise<string[] | undefined> {
  try {
    if (!(await stat(path)).isDirectory()) return undefined;
    const folder = path.replace(/\/?$/, "/");
    const files: string[] = [];
    for (const name of layerFiles(await readdir(path))) {
      // A broken link stays in the list, so that reading it fails under its own name.
      const info = await stat(folder + name).catch(() => undefined);
      if (info?.isFile() ?? true) files.push(folder + name);
    }
    return files;
  } catch (error) {
    throw unreadable(error, READ_FLAG);
  }
}

/** The bytes of a file, unzipped if they are gzip. */
export async function* readChunks(path: string): AsyncGenerator<Uint8Array> {
  const chunks = rawChunks(path);
  try {
    const { value: head, done } = await chunks.next();
    if (done) return;
    const all = (async function* () {
      yield head;
      yield* chunks;
    })();
    yield* head[0] === 0x1f && head[1] === 0x8b ? gunzip(all) : all;
  } catch (error) {
    throw unreadable(error, READ_FLAG);
  } finally {
    await chunks.return();
  }
}

/** Each chunk but the last is full, also from a pipe, since the first must show whether it is gzip. */
async function* rawChunks(path: string): AsyncGenerator<Uint8Array, void> {
  const file = await open(path);
  try {
    for (let hasEnded = false; !hasEnded;) {
      const chunk = new Uint8Array(CHUNK_SIZE);
      let length = 0;
      while (!hasEnded && length < CHUNK_SIZE) {
        const { bytesRead } = await file.read(chunk, length, CHUNK_SIZE - length, null);
        length += bytesRead;
        hasEnded = bytesRead === 0;
      }
      if (length > 0) yield chunk.subarray(0, length);
    }
  } finally {
    await file.close();
  }
}

async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const [{ pipeline }, { createGunzip }] = await Promise.all([
    import("node:stream"),
    import("node:zlib"),
  ]);
  // An error reaches the reader of the last stream, so the callback has nothing to do.
  yield* pipeline(chunks, createGunzip({ chunkSize: CHUNK_SIZE }), () => {});
}

/** The variables whose names start with the prefix and `_`. */
export function readVariables(prefix: string): Record<string, string> {
  const start = variablePrefix(prefix);
  try {
    const names = Object.keys(process.env).filter((name) => name.startsWith(start));
    return Object.fromEntries(names.map((name) => [name, process.env[name]!]));
  } catch (error) {
    throw inSource(`$${start}*`, unreadable(error, "--allow-env (-E)"));
  }
}

/** Says why reading failed, and what to do about it. `flag` is the permission that Deno needs. */
function unreadable(error: unknown, flag: string): PopulateError {
  const { name, code = "", message } = error as Error & { code?: string };
  const needed = message.includes("--allow-all") ? "--allow-all (-A)" : flag;
  const reason = name === "NotCapable"
    ? `run Deno with ${needed}, written before the script's name`
    : REASONS[code] ?? printable(message);
  return Object.assign(new PopulateError("unreadable", `cannot be read: ${reason}`), {
    cause: error,
  });
}
