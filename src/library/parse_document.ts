import { TextInput } from "../input/text_input.ts";
import { JsonReader } from "../readers/json_reader.ts";
import { Fault, type Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import { throwRejection } from "./populate_error.ts";
import { MAX_KEPT_BYTES, withTapeWriter } from "./values/tape_writer.ts";
import { WholeTextReader } from "./whole_text_reader.ts";

/** A tape and the token of a value on it. It is valid until the next document is parsed. */
type Document = [Tape, number];
type Reject = (rejection: Rejection) => never;

/** What `sharedReader` has found in the last text: one document or none. */
const sharedResult: Document[] = [];
const sharedReader = new WholeTextReader(() => documentReader(sharedResult, throwRejection));

/** Parses text that must be exactly one JSON value, or takes any other value as its JSON form. */
export function parseDocument(value: unknown): Document {
  if (typeof value === "string") return parseJson(value);
  return withTapeWriter((writer) => [writer.tape, writer.writePatch(value)]);
}

function parseJson(json: string): Document {
  // The shared reader would keep the memory of a large document alive.
  if (json.length > MAX_KEPT_BYTES) return parseChunks([json], throwRejection);
  sharedResult.pop();
  sharedReader.read(json);
  return onlyDocument(sharedResult);
}

/** Parses chunks that together must be exactly one JSON value. */
export function parseChunks(chunks: Iterable<Uint8Array | string>, reject: Reject): Document {
  const result: Document[] = [];
  const input = new TextInput(documentReader(result, reject));
  for (const chunk of chunks) input.write(chunk);
  input.end();
  return onlyDocument(result);
}

function documentReader(result: Document[], reject: Reject): JsonReader {
  return new JsonReader((tape, token) => {
    if (result.length > 0) throw notOneValue("a second");
    result.push([tape, token]);
  }, reject);
}

function onlyDocument(result: Document[]): Document {
  if (result.length === 0) throw notOneValue("none");
  return result[0]!;
}

function notOneValue(what: string): Fault {
  return new Fault({ code: "syntax", reason: `expected one JSON value, found ${what}` });
}
