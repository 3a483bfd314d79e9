import { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { Engine } from "../engine/engine.ts";
import { pointerFrom } from "../options/paths.ts";
import type { Settings } from "../options/settings.ts";
import { Dialect } from "../parser/dialect.ts";
import { tooDeep, tooLong } from "../parser/faults.ts";
import { Parser } from "../parser/parser.ts";
import { Patcher } from "../patch/patcher.ts";
import { asFault, Fault } from "../rejection.ts";
import { Changes } from "../rule/changes.ts";
import { MERGE_MODES } from "../rule/merge_modes.ts";
import { ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { Node, type Store } from "../tree/store.ts";
import { kindOfJson } from "./json_text.ts";
import { type Location, settingFault } from "./location.ts";

const { NONE, ROOT } = Node;
/** A setting is written on no line. */
const NO_LINE = 0;
const encoder = new TextEncoder();

/** Puts values into the tree, each by one RFC 6902 operation, and has the engine report them. */
export class Setter {
  readonly #store: Store;
  readonly #engine: Engine;
  readonly #settings: Settings;
  readonly #patcher: Patcher;

  constructor(store: Store, engine: Engine, settings: Settings) {
    this.#store = store;
    this.#engine = engine;
    this.#settings = settings;
    this.#patcher = new Patcher(store);
  }

  /** `json` must be valid. A `Fault` leaves the tree as it was, and never quotes the value. */
  set(location: Location, json: string, source: string): void {
    const { names, node, parent, rest } = location;
    const kind = kindOfJson(json);
    if (node === ROOT && kind !== "an object") {
      throw settingFault("the whole tree must stay an object");
    }
    if (kind === "null" && MERGE_MODES[this.#settings.merge].nullRemoves) {
      return this.#remove(location, source);
    }
    const value = rest.reduceRight(
      (inner, { name, isIndex }) => isIndex ? `[${inner}]` : `{${JSON.stringify(name)}:${inner}}`,
      json,
    );
    const changes = this.#apply(node === NONE ? "add" : "replace", names, value);
    const written = node === NONE ? this.#store.lastChild(parent) : node;
    this.#engine.origins?.note(written, source, NO_LINE);
    this.#report(changes);
  }

  #remove({ names, node, parent, rest }: Location, source: string): void {
    if (node === NONE || rest.length > 0) return this.#report(new Changes());
    this.#report(this.#apply("remove", names, "null"));
    this.#engine.origins?.noteEdit(parent, source, NO_LINE);
  }

  #apply(op: string, names: readonly string[], value: string): Changes {
    const path = JSON.stringify(pointerFrom(names));
    const { maxBytes } = this.#settings;
    if (encoder.encode(value).length > maxBytes) throw new Fault(tooLong(maxBytes));
    const tape = this.#parse(`{"op":"${op}","path":${path},"value":${value}}`, names.length);
    return this.#patcher.applyAndRecord(tape, tape.first(ROOT_TOKEN));
  }

  /** Parses an operation whose value is to go `depth` levels below the root. */
  #parse(operation: string, depth: number): Tape {
    const { maxDepth } = this.#settings;
    const line = new ByteBuffer();
    // In valid JSON, a line break can only be white space.
    line.pushBytes(encoder.encode(`${operation.replace(/[\r\n]/g, " ")}\n`));
    // The operation's own braces count as a level.
    const parser = new Parser(Math.max(maxDepth - depth + 1, 0));
    try {
      if (parser.readFirstLine(line, 0, Dialect.JSON)) return parser.tape;
    } catch (error) {
      if (asFault(error).problem.code === "max-depth") throw new Fault(tooDeep(maxDepth));
    }
    // The parser's own words could quote the value.
    throw new Fault({ code: "syntax", reason: "the value cannot be read as JSON" });
  }

  #report(changes: Changes): void {
    this.#engine.job.keyReport?.beginInstruction(NO_LINE);
    this.#engine.report(changes, NO_LINE);
  }
}
