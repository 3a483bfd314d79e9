import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { spellString } from "../bytes/spell_string.ts";
import { hasEnvelopes, type Settings } from "../options/settings.ts";
import { tooDeep } from "../parser/faults.ts";
import { quoted } from "../printable.ts";
import { type InstructionSink, offer } from "../readers/instruction_sink.ts";
import { TopLevelArray } from "../readers/top_level_array.ts";
import { asFault, Fault, type Place, type Problem } from "../rejection.ts";
import { Kind, ROOT_TOKEN, Tape } from "../tape/tape.ts";
import { TapeBuilder } from "../tape/tape_builder.ts";

/** How deep a document may nest, whatever `--max-depth` says. The code that reads it recurses. */
export const MAX_DEPTH = 500;

/**
 * A value of a parsed document. `at` is the offset of its key, or of the value itself if it has no
 * key. The text of a literal is JSON: a number, `true`, `false` or `null`. A `null`
 * `isOmitted` if nothing is written after its key.
 */
export type Value =
  | { type: "string" | "literal"; at: number; text: string; isOmitted?: boolean }
  | { type: "array"; at: number; items: Value[] }
  | { type: "object"; at: number; members: Map<string, Value> };

/** Translates the offsets in a document's text. */
export interface Positions {
  lineAt(offset: number): number;
  placeAt(offset: number): Place;
}

export function pastDepthLimit(at: number): Fault {
  const reason = `nested deeper than ${MAX_DEPTH} levels, which is the limit for this format`;
  return new Fault({ code: "max-depth", reason }, at);
}

/** Writes documents to a tape as the parser would write their JSON, and gives them to a sink. */
export class DocumentWriter {
  /** The offsets of the current tape's omitted values, by where their text is on that tape. */
  readonly omitted: Map<number, number> = new Map();
  readonly #settings: Settings;
  readonly #sink: InstructionSink;
  readonly #positions: Positions;
  readonly #tape = new Tape();
  readonly #builder = new TapeBuilder(this.#tape, { open: ROOT_TOKEN });
  readonly #text = new ByteBuffer();

  /** `sink` is what `pipeline.steps` has returned. */
  constructor(settings: Settings, sink: InstructionSink, positions: Positions) {
    this.#settings = settings;
    this.#sink = sink;
    this.#positions = positions;
  }

  write(document: Value): void {
    if (document.type === "object") return this.#writeInstruction(document);
    if (document.type === "array") {
      const isOneInstruction = this.#settings.under !== undefined;
      return isOneInstruction ? this.#writeInstruction(document) : this.#writeItems(document);
    }
    if (document.type === "literal" && document.text === "null" && hasEnvelopes(this.#settings)) {
      return this.#sink.notices?.countWithoutRecord();
    }
    this.#reject(misplaced(document, "an object or an array of objects"), document.at);
  }

  #writeItems({ at, items }: Value & { type: "array" }): void {
    const list = new TopLevelArray(this.#positions.placeAt(at));
    for (const item of items) {
      if (item.type === "object") this.#writeInstruction(item, list);
      else this.#reject(misplaced(item, "an object as the array's item"), item.at);
      if (list.isRefused) return;
    }
  }

  #writeInstruction(value: Value, list?: TopLevelArray): void {
    const tape = this.#tape;
    const line = this.#positions.lineAt(value.at);
    this.#builder.begin(value.type === "array" ? Kind.ARRAY : Kind.ARGUMENTS);
    if (this.omitted.size > 0) this.omitted.clear();
    tape.lines = this.#settings.output === "origins" ? [ROOT_TOKEN, line] : undefined;
    try {
      this.#writeValue(value, 0);
    } catch (error) {
      const { problem, offset } = asFault(error);
      return this.#reject(problem, offset);
    }
    this.#builder.close();
    const refusal = list?.check(tape);
    if (refusal) return this.#sink.reject(refusal);
    const problem = offer(this.#sink, tape, line);
    if (problem) this.#reject(problem, value.at);
  }

  #writeValue(value: Value, depth: number): void {
    if ("text" in value) {
      if (value.isOmitted) this.omitted.set(this.#tape.wordCount, value.at);
      return this.#push(value.type === "string" ? Kind.STRING : Kind.LITERAL, value.text);
    }
    const builder = this.#builder;
    const { maxDepth } = this.#settings;
    if (depth >= maxDepth) throw new Fault(tooDeep(maxDepth), value.at);
    if (depth >= MAX_DEPTH) throw pastDepthLimit(value.at);
    if (value.type === "array") {
      builder.openArray(false);
      for (const item of value.items) {
        this.#noteLine(item);
        this.#writeValue(item, depth + 1);
        if ("text" in item) builder.addItem();
      }
    } else {
      builder.openHash(false);
      for (const [key, member] of value.members) {
        this.#noteLine(member);
        this.#push(Kind.STRING, key);
        builder.addKey();
        this.#writeValue(member, depth + 1);
      }
    }
    builder.close();
  }

  #noteLine({ at }: Value): void {
    const { lines, end } = this.#tape;
    if (!lines) return;
    const line = this.#positions.lineAt(at);
    if (line !== lines.at(-1)) lines.push(end, line);
  }

  #push(kind: number, text: string): void {
    spellString(this.#text, text);
    this.#tape.pushScalar(kind, this.#text, 0, this.#text.length);
  }

  #reject(problem: Problem, at: number): void {
    this.#sink.reject({ ...problem, ...this.#positions.placeAt(at) });
  }
}

function misplaced(value: Value, wanted: string): Problem {
  const found = "text" in value
    ? (value.type === "string" ? "the string " : "") + quoted(value.text)
    : "an array";
  return { code: "argument", reason: `expected ${wanted}, found ${found}` };
}
