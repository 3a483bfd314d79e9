import { fileURLToPath } from "node:url";
import type { Engine } from "../engine/engine.ts";
import { formatFor, noLayersIn, withFirstLine } from "../formats/choose.ts";
import { loadFormat } from "../formats/load.ts";
import { TextInput } from "../input/text_input.ts";
import { applySettings } from "../layers/settings.ts";
import { libraryNotices, type OnNotice } from "../library/library_notices.ts";
import { libraryPipeline } from "../library/library_pipeline.ts";
import {
  inSource,
  PopulateError,
  publicError,
  rejectionError,
  throwRejection,
  throwWithoutPlace,
} from "../library/populate_error.ts";
import { writeDocuments } from "../library/values/write_value.ts";
import { hasEnvelopes, type Settings } from "../options/settings.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { printable } from "../printable.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import type { Notices } from "../records/notices.ts";
import type { Tape } from "../tape/tape.ts";
import type { Store } from "../tree/store.ts";
import { OriginMap } from "./origin_map.ts";
import { filesIn, readChunks } from "./system.ts";

/** Folds layers into a store and notes their origins. After an error, the store is of no use. */
export class LayerLoader {
  readonly #store: Store;
  readonly #pipeline: Pipeline;
  readonly #engine: Engine;
  readonly #notices: Notices | undefined;
  /** `onNotice` may call the library, so it must not run within the parser. */
  readonly #waitingNotices: string[] = [];
  #hasReadText = false;

  constructor(store: Store, settings: Settings) {
    this.#store = store;
    this.#pipeline = libraryPipeline({ ...settings, output: "origins" });
    const notices = this.#notices = settings.onNotice
      ? libraryNotices(settings, (message) => this.#waitingNotices.push(message))
      : undefined;
    this.#engine = this.#pipeline.engine(store, [], { notices });
  }

  /** Folds the layers, then the variables, then the settings. */
  async load(layers: readonly unknown[], variables: Record<string, string>): Promise<OriginMap> {
    try {
      for (const [index, layer] of layers.entries()) {
        if (typeof layer === "string") await this.#foldPath(layer);
        else if (layer instanceof URL) await this.#foldPath(fileURLToPath(layer));
        else await this.#inSource(`layers[${index}]`, () => this.#foldValue(layer));
      }
      this.#notices?.finish(!this.#hasReadText);
      this.#applySettings(variables);
      return new OriginMap(this.#store, this.#engine.origins!);
    } catch (error) {
      throw publicError(error);
    } finally {
      for (const message of this.#waitingNotices.splice(0)) {
        (this.#pipeline.settings.onNotice as OnNotice)!(message);
      }
    }
  }

  async #foldPath(path: string): Promise<void> {
    const files = await this.#inSource(path, () => filesIn(path)) ?? [path];
    if (files.length === 0) {
      this.#notices?.remark(`folder ${path}`, 0, () => noLayersIn(printable(path)));
    }
    for (const file of files) await this.#inSource(file, () => this.#foldFile(file));
  }

  async #foldFile(path: string): Promise<void> {
    let input: TextInput | undefined;
    for await (const chunk of withFirstLine(path, readChunks(path), this.#pipeline.settings)) {
      input ??= await this.#inputFor(path, chunk);
      input.write(chunk);
      this.#hasReadText = true;
    }
    input?.end();
  }

  async #inputFor(path: string, head: Uint8Array): Promise<TextInput> {
    const pipeline = this.#pipeline;
    const sink = this.#sink((tape, line) => this.#fold(tape, line), throwRejection);
    const name = formatFor(path, head, pipeline.settings);
    if (!name) return pipeline.input(sink);
    const format = await loadFormat(name).catch((error: Error) => {
      throw new PopulateError("unreadable", error.message);
    });
    return new TextInput(format(pipeline, sink), pipeline.settings.encoding);
  }

  /** A value is folded as its JSON text, which is no log and has no lines to speak of. */
  #foldValue(value: unknown): void {
    const { settings } = this.#pipeline;
    const input = libraryPipeline({
      ...settings,
      output: "patches",
      logs: false,
      after: undefined,
      scan: false,
    }).input(this.#sink((tape) => this.#fold(tape, 0), throwWithoutPlace));
    input.write(writeDocuments([value], hasEnvelopes(settings)));
    input.end();
  }

  #applySettings(variables: Record<string, string>): void {
    const { settings } = this.#pipeline;
    const engine = this.#engine;
    applySettings({ store: this.#store, engine, settings, notices: this.#notices }, variables, {
      setSource: (name) => this.#setSource(name),
      reject(problem) {
        throw inSource(engine.origins!.source, rejectionError(problem));
      },
    });
  }

  #sink(accept: InstructionSink["accept"], reject: InstructionSink["reject"]): InstructionSink {
    return { accept, reject, store: this.#store, notices: this.#notices };
  }

  #fold(tape: Tape, line: number): void {
    if (this.#notices) this.#notices.hasFoundInstruction = true;
    this.#engine.fold(tape, line);
  }

  #setSource(name: string): void {
    this.#engine.origins!.source = name;
    if (this.#notices) this.#notices.source = printable(name);
  }

  /** Runs `work`, whose values, notices and errors are all ascribed to `source`. */
  async #inSource<T>(source: string, work: () => T | Promise<T>): Promise<T> {
    this.#setSource(source);
    try {
      return await work();
    } catch (thrown) {
      const error = publicError(thrown);
      throw error instanceof PopulateError ? inSource(source, error) : error;
    }
  }
}
