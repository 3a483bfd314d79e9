import { instructionInput } from "../readers/instruction_input.ts";
import { slices } from "../input/text_input.ts";
import { Notices } from "../readers/notices.ts";
import type { Rejection } from "../rejection.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import type { Tape } from "../tape/tape.ts";
import { Rule } from "../rule/rule.ts";
import type { Store } from "../tree/store.ts";
import type { Command } from "./arguments.ts";
import { Destination } from "./output/destination.ts";
import { ExitStatus, SourceFailure, Stop } from "./failure.ts";
import type { Journal } from "./state/journal.ts";
import { Meter } from "./output/meter.ts";
import type { Reporter } from "./output/reporter.ts";
import { readChunks, sizeOf, sourceName } from "./sources/source.ts";
import { unpack } from "./sources/unpack.ts";

/**
 * Folds the command's sources into the store. Reading is the only thing it awaits, and all output
 * is written by then, so `finish` may be called from a signal listener.
 */
export class Run implements InstructionSink {
  readonly notices: Notices = new Notices((message) => this.#reporter.say(message));
  readonly #command: Command;
  readonly #reporter: Reporter;
  readonly #journal: Journal | undefined;
  readonly #rule: Rule;
  readonly #destination: Destination;
  readonly #meter = new Meter();
  #source = "";
  #hasUnreadSource = false;
  #countLines = (): number => 0;

  constructor(command: Command, store: Store, journal: Journal | undefined, reporter: Reporter) {
    this.#command = command;
    this.#reporter = reporter;
    this.#journal = journal;
    this.#destination = new Destination(store, command, journal);
    this.#rule = new Rule(store, command.settings, this.#destination.needsOldValues);
  }

  accept(tape: Tape, line: number): void {
    const changes = this.#rule.fold(tape);
    this.#meter.accepted++;
    this.notices.hasFound = true;
    if (changes.length === 0) return;
    this.#meter.patches++;
    this.#meter.operations += changes.length;
    this.#destination.add(changes, line);
  }

  reject(rejection: Rejection): void {
    this.#meter.rejected++;
    this.notices.hasFound = true;
    this.#reporter.reject(this.#source, rejection);
    // Someone who sees both streams should see them in order.
    if (this.#destination.isTerminal) this.#flush();
    if (this.#command.strict) throw new Stop();
  }

  async readSources(): Promise<void> {
    const { files, strict } = this.#command;
    const showsProgress = this.#reporter.isTerminal && !this.#destination.isTerminal &&
      !(files.includes("-") && Deno.stdin.isTerminal());
    const sizes = showsProgress ? await Promise.all(files.map(sizeOf)) : undefined;
    const total = sizes?.reduce((sum, size) => sum + size);
    for (const path of files) {
      try {
        await this.#read(path, total);
      } catch (error) {
        if (error instanceof Stop) return;
        if (!(error instanceof SourceFailure)) throw error;
        this.#hasUnreadSource = true;
        this.#reporter.say(error.message);
        if (strict) return;
      } finally {
        this.#flush();
      }
    }
  }

  /** Prints what is due at the end, and returns the exit status. */
  finish(): number {
    const { output, pretty, stats, settings } = this.#command;
    const meter = this.#meter;
    this.#reporter.clearStatus();
    if (this.#destination.isClosed) return ExitStatus.OK;
    if (output === "tree") this.#destination.printTree(pretty);
    const hasReadAnything = meter.bytes > 0 || !this.#hasUnreadSource;
    if (hasReadAnything) this.notices.finish(settings, meter.bytes === 0 || this.#hasUnreadSource);
    meter.lines = this.#countLines();
    if (stats) this.#reporter.say(meter.summary());
    if (this.#hasUnreadSource) return ExitStatus.FAILED;
    return meter.rejected > 0 ? ExitStatus.REJECTED : ExitStatus.OK;
  }

  async #read(path: string, totalBytes: number | undefined): Promise<void> {
    const input = instructionInput(this.#command.settings, this);
    const earlierLines = this.#countLines();
    this.#countLines = () => earlierLines + input.lines.linesRead;
    this.#source = this.notices.source = sourceName(path);
    this.#destination.setSource(this.#source);
    try {
      for await (const chunk of unpack(this.#source, this.#metered(path, totalBytes))) {
        for (const slice of slices(chunk)) {
          input.write(slice);
          this.#flush();
        }
      }
    } catch (error) {
      if (error instanceof SourceFailure && error.endsText) input.end();
      throw error;
    }
    input.end();
  }

  /** What follows the `yield` runs when a chunk is dealt with and the next is not yet read. */
  async *#metered(path: string, totalBytes: number | undefined): AsyncGenerator<Uint8Array> {
    const journalToSync = this.#journal && Number.isNaN(await sizeOf(path))
      ? this.#journal
      : undefined;
    journalToSync?.sync();
    for await (const chunk of readChunks(path)) {
      this.#meter.bytes += chunk.length;
      yield chunk;
      journalToSync?.sync();
      const progress = totalBytes !== undefined && this.#meter.progress(totalBytes);
      if (progress) this.#reporter.showStatus(progress);
    }
  }

  #flush(): void {
    this.#destination.flush();
    this.#reporter.flush();
  }
}
