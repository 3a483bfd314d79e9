import { TextInput } from "../input/text_input.ts";
import { Fault, type Rejection } from "../rejection.ts";
import { JsonReader } from "../readers/json_reader.ts";
import type { Tape } from "../tape/tape.ts";
import { throwRejection, throwWithoutPlace } from "./populate_error.ts";
import { writeValue } from "./write_value.ts";

/**
 * Parses text that must be exactly one JSON value, or the JSON of any other value. Returns the tape,
 * and the value's token.
 */
export function parseDocument(value: unknown): [Tape, number] {
  return typeof value === "string"
    ? parseChunks([value], throwRejection)
    : parseChunks([writeValue(value, "json")], throwWithoutPlace);
}

export function parseChunks(
  chunks: Iterable<Uint8Array | string>,
  reject: (rejection: Rejection) => never,
): [Tape, number] {
  const fault = (found: string): Fault =>
    new Fault({ code: "syntax", reason: `expected one JSON value, found ${found}` });
  let parsed: [Tape, number] | undefined;
  const input = new TextInput(
    new JsonReader((tape, token) => {
      if (parsed) throw fault("a second");
      parsed = [tape, token];
    }, reject),
  );
  for (const chunk of chunks) input.write(chunk);
  input.end();
  if (!parsed) throw fault("none");
  return parsed;
}
