import { TextInput } from "../input/text_input.ts";
import { JsonReader } from "../readers/json_reader.ts";
import { Fault, type Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import { throwRejection } from "./populate_error.ts";
import { MAX_KEPT_BYTES, withTapeWriter } from "./values/tape_writer.ts";
import { WholeTexts } from "./whole_texts.ts";

/** A tape, and the token of a value on it. It holds until the next one is parsed. */
type Document = [Tape, number];

/** Takes the one JSON value that a text must be. */
class OnlyDocument {
  #document: Document | undefined;

  createReader(reject: (rejection: Rejection) => never): JsonReader {
    return new JsonReader((tape, token) => {
      if (this.#document) throw notOneValue("a second");
      this.#document = [tape, token];
    }, reject);
  }

  clear(): void {
    this.#document = undefined;
  }

  get(): Document {
    if (!this.#document) throw notOneValue("none");
    return this.#document;
  }
}

function notOneValue(found: string): Fault {
  return new Fault({ code: "syntax", reason: `expected one JSON value, found ${found}` });
}

const latest = new OnlyDocument();
const texts = new WholeTexts(() => latest.createReader(throwRejection));

/** Parses text that must be exactly one JSON value, or takes any other value as its JSON form. */
export function parseDocument(value: unknown): Document {
  if (typeof value === "string") return parseJson(value);
  return withTapeWriter((writer) => [writer.tape, writer.writePatch(value)]);
}

function parseJson(json: string): Document {
  // A reader that is kept would hold on to the memory of a large one.
  if (json.length > MAX_KEPT_BYTES) return parseChunks([json], throwRejection);
  latest.clear();
  texts.read(json);
  return latest.get();
}

export function parseChunks(
  chunks: Iterable<Uint8Array | string>,
  reject: (rejection: Rejection) => never,
): Document {
  const only = new OnlyDocument();
  const input = new TextInput(only.createReader(reject));
  for (const chunk of chunks) input.write(chunk);
  input.end();
  return only.get();
}
