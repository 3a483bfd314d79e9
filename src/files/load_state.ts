import { TextInput } from "../input/text_input.ts";
import { savedStateLoader } from "../patch/saved_state.ts";
import { type DocumentHandler, JsonReader } from "../readers/json_reader.ts";
import type { Input } from "../system/environment.ts";
import { Failure } from "../system/failure.ts";
import type { Store } from "../tree/store.ts";
import { readChunks, sourceName } from "./sources/source.ts";
import { unpack } from "./sources/unpack.ts";

/** Makes a reader for saved JSON that fails at the first error, with its place and `advice`. */
export function stateReader(name: string, handle: DocumentHandler, advice: string): JsonReader {
  return new JsonReader(handle, ({ line, column, reason }) => {
    throw new Failure(`${name}:${line}:${column}: ${reason}; ${advice}`);
  });
}

/** `--from`: fills an empty store from a saved tree or saved patches. */
export async function loadState(store: Store, path: string, stdin: Input): Promise<void> {
  const name = sourceName(path);
  const advice = "--from needs a whole tree or patch stream, as populate prints them";
  const input = new TextInput(stateReader(name, savedStateLoader(store), advice));
  for await (const chunk of unpack(name, readChunks(path, stdin))) input.write(chunk);
  input.end();
}
