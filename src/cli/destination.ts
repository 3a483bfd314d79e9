import type { ChangePrinter } from "../patch/change_printer.ts";
import { printerFor } from "../patch/outputs.ts";
import type { Command } from "./arguments.ts";
import { Indenter } from "../patch/indent.ts";
import { treeChunks } from "../tree/print_json.ts";
import { PatchPrinter } from "../patch/patch_printer.ts";
import type { Store } from "../tree/store.ts";
import { explain, Failure, Stop } from "../system/failure.ts";
import type { Journal } from "../files/journal/journal.ts";
import type { Output } from "../system/surroundings.ts";
import { StandardStream } from "../system/standard_stream.ts";

/** Where changes go: into the journal if there is one, and only then to stdout. */
export class Destination {
  readonly #stdout: StandardStream;
  readonly isTerminal: boolean;
  /** Whether the reader of stdout has gone away. */
  isClosed = false;
  /** Whether changes are dropped instead of printed. */
  isMuted = false;
  readonly #store: Store;
  readonly #journal: Journal | undefined;
  readonly #forStdout: ChangePrinter | undefined;
  /** Only where stdout gets something other than the journal's own lines. */
  readonly #forJournal: ChangePrinter | undefined;

  constructor(
    store: Store,
    { output, settings }: Command,
    journal: Journal | undefined,
    stdout: Output,
  ) {
    this.#stdout = new StandardStream(stdout);
    this.isTerminal = this.#stdout.isTerminal;
    this.#store = store;
    this.#journal = journal;
    this.#forStdout = printerFor(store, output, settings, this.isTerminal && !Deno.noColor);
    if (journal && (output !== "patches" || settings.invertible)) {
      this.#forJournal = new PatchPrinter(store);
    }
  }

  get printers(): ChangePrinter[] {
    return [this.#forJournal, this.#forStdout].filter((printer) => printer !== undefined);
  }

  setSource(name: string): void {
    this.#forStdout?.setSource(name);
  }

  /** How many bytes wait to go into the journal. */
  get pending(): number {
    return (this.#forJournal ?? this.#forStdout!).out.length;
  }

  flush(): void {
    const lines = this.#forStdout?.out.take();
    this.#journal?.append(this.#forJournal?.out.take() ?? lines!);
    if (lines && !this.isMuted) this.#print([lines]);
  }

  printTree(pretty: boolean): void {
    const json = treeChunks(this.#store);
    this.#print(pretty ? new Indenter().indent(json) : json);
  }

  #print(json: Iterable<Uint8Array>): void {
    try {
      printJson(this.#stdout, json);
    } catch (error) {
      this.isClosed = error instanceof Stop;
      throw error;
    }
  }
}

/** Throws `Stop` if the reader has gone away. */
export function printJson(stdout: StandardStream, json: Iterable<Uint8Array>): void {
  try {
    stdout.writeJson(json);
  } catch (error) {
    const { BrokenPipe, ConnectionReset } = Deno.errors;
    if (error instanceof BrokenPipe || error instanceof ConnectionReset) throw new Stop();
    throw new Failure(`cannot write to stdout: ${explain(error)}`);
  }
}
