import type { Journal } from "../files/journal/journal.ts";
import type { Origins } from "../origins/origins.ts";
import type { ChangePrinter } from "../patch/change_printer.ts";
import { PatchPrinter } from "../patch/patch_printer.ts";
import type { EndContext } from "../pipeline/output.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { Notices } from "../records/notices.ts";
import type { Output } from "../system/environment.ts";
import { Stop } from "../system/failure.ts";
import { StandardStream } from "../system/standard_stream.ts";
import type { Store } from "../tree/store.ts";

/** Where changes go: into the journal if there is one, and only then to stdout. */
export class Destination {
  readonly #stdout: StandardStream;
  readonly isTerminal: boolean;
  /** Whether the reader of stdout has gone away. */
  isClosed = false;
  /** Whether changes are dropped instead of printed. */
  isMuted = false;
  readonly #atEnd: (context: EndContext) => Iterable<Uint8Array> | undefined;
  readonly #journal: Journal | undefined;
  readonly #forStdout: ChangePrinter | undefined;
  /** Only where stdout gets something other than the journal's own lines. */
  readonly #forJournal: ChangePrinter | undefined;

  constructor(
    store: Store,
    { output, settings }: Pipeline,
    journal: Journal | undefined,
    stdout: Output,
    notices: Notices,
  ) {
    this.#stdout = new StandardStream(stdout);
    this.isTerminal = this.#stdout.isTerminal;
    this.#atEnd = (context) => output.atEnd ? output.atEnd(store, settings, context) : [];
    this.#journal = journal;
    const isColoured = this.isTerminal && !Deno.noColor;
    this.#forStdout = output.printer?.(store, settings, { isColoured, notices });
    if (journal && (settings.output !== "patches" || settings.invertible)) {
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

  /** Prints what an output has for the end, such as the tree. Returns false if `--get` finds nothing. */
  finish(origins?: Origins): boolean {
    const chunks = this.isClosed ? [] : this.#atEnd({ isTerminal: this.isTerminal, origins });
    if (chunks) this.#print(chunks);
    return chunks !== undefined;
  }

  #print(json: Iterable<Uint8Array>): void {
    try {
      this.#stdout.writeJson(json);
    } catch (error) {
      this.isClosed = error instanceof Stop;
      throw error;
    }
  }
}
