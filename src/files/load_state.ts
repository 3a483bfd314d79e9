import { firstLine, formatFor, withFirstLine } from "../formats/choose.ts";
import type { LineReader } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import { DEFAULTS, type Settings } from "../options/settings.ts";
import { savedStateLoader } from "../patch/saved_state.ts";
import { type Pipeline, pipelineFor } from "../pipeline/pipeline.ts";
import { type DocumentHandler, JsonReader } from "../readers/json_reader.ts";
import { Notices } from "../records/notices.ts";
import type { Rejection } from "../rejection.ts";
import type { Input } from "../system/environment.ts";
import { Failure } from "../system/failure.ts";
import { ROOT_TOKEN } from "../tape/tape.ts";
import type { Store } from "../tree/store.ts";
import { loadFormatOf, readChunks, sourceName } from "./sources/source.ts";
import { unpack } from "./sources/unpack.ts";

/** The start of a tree or a patch on one line, as populate prints them. */
const SAVED_JSON = /^\[?\{"/;

function failAt(name: string, { line, column, reason }: Rejection, advice: string): never {
  throw new Failure(`${name}:${line}:${column}: ${reason}; ${advice}`);
}

/** Makes a reader for saved JSON that fails at the first error, with its place and `advice`. */
export function stateReader(name: string, handle: DocumentHandler, advice: string): JsonReader {
  return new JsonReader(handle, (rejection) => failAt(name, rejection, advice));
}

/** `--from`: fills an empty store from a saved tree or saved patches. */
export async function loadState(
  store: Store,
  path: string,
  stdin: Input,
  settings: Settings,
  say: (message: string) => void,
): Promise<void> {
  const name = sourceName(path);
  const advice = "--from needs a whole tree or patch stream, as populate prints them";
  const load = savedStateLoader(store);

  async function readerFor(head: Uint8Array): Promise<LineReader> {
    const format = formatFor(path, head, settings);
    // `--format` describes the input, and must not keep populate from reading its own output.
    if (!format || (settings.format && SAVED_JSON.test(firstLine(head, settings).text))) {
      return stateReader(name, load, advice);
    }
    const notices = new Notices(say, DEFAULTS);
    notices.source = name;
    return (await loadFormatOf(path, format))(wholeDocuments(), {
      notices,
      accept: (tape) => load(tape, tape.first(ROOT_TOKEN), true),
      reject: (rejection) => failAt(name, rejection, "--from needs a whole tree"),
    });
  }

  let input: TextInput | undefined;
  for await (const chunk of withFirstLine(path, unpack(name, readChunks(path, stdin)), settings)) {
    if (chunk.length > 0) (input ??= new TextInput(await readerFor(chunk))).write(chunk);
  }
  input?.end();
}

/**
 * A pipeline that passes on each document as it is, since no option applies to saved state. With
 * `under`, a reader keeps a top-level list in one piece, as a patch must be.
 */
function wholeDocuments(): Pipeline {
  return { ...pipelineFor({ ...DEFAULTS, under: "" }, {}), steps: (sink) => sink };
}
