import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { Engine } from "../engine/engine.ts";
import type { LineMarker } from "../engine/marking.ts";
import type { LineCursor } from "../input/lines.ts";
import { slices } from "../input/text_input.ts";
import { instructionInput } from "../readers/instruction_input.ts";
import { Notices } from "../readers/notices.ts";
import type { Rejection } from "../rejection.ts";
import type { Tape } from "../tape/tape.ts";
import type { Store } from "../tree/store.ts";
import type { Command } from "./arguments.ts";
import { ExitStatus, SourceFailure, Stop } from "./failure.ts";
import type { TrackerHost } from "./follow/tracker.ts";
import { Destination } from "./output/destination.ts";
import { Meter } from "./output/meter.ts";
import type { Reporter } from "./output/reporter.ts";
import { isStream, readChunks, sizeOf, sourceName } from "./sources/source.ts";
import { unpack } from "./sources/unpack.ts";
import type { Progress } from "./state/progress.ts";
import type { State } from "./state/restore.ts";

/**
 * Folds the command's sources into the store. Reading is the only thing it awaits, and all output
 * is written by then, so `finish` may be called from a signal listener.
 */
export class Run implements TrackerHost {
  readonly notices: Notices = new Notices((message) => this.say(message));
  readonly #command: Command;
  readonly #reporter: Reporter;
  readonly #state: State;
  readonly #engine: Engine;
  readonly #destination: Destination;
  readonly #meter = new Meter();
  /** The size of all input, if progress is shown. It is NaN where that is unknown. */
  #totalBytes: number | undefined;
  #hasUnreadSource = false;

  constructor(command: Command, store: Store, state: State, reporter: Reporter) {
    this.#command = command;
    this.#reporter = reporter;
    this.#state = state;
    this.#destination = new Destination(store, command, state.journal);
    this.#engine = new Engine(store, command.settings, this.#destination.printers, this.#meter);
  }

  accept(tape: Tape, line: number): void {
    const { progress } = this.#state;
    const { patches } = this.#meter;
    this.notices.hasFound = true;
    if (progress?.isCatchingUp && this.#catchUp(tape, progress)) return;
    this.#engine.fold(tape, line);
    if (this.#meter.patches > patches) this.#compactIfDue();
  }

  acceptLines(
    lines: ByteBuffer,
    cursor: LineCursor,
    marker?: LineMarker,
    counted?: (count: number) => void,
  ): void {
    const { progress, compactor } = this.#state;
    if (progress?.isCatchingUp) return;
    const { patches } = this.#meter;
    const count = this.#engine.foldLines(
      lines,
      cursor,
      marker,
      compactor?.slack(this.#destination.pending),
    );
    if (count === 0) return;
    this.notices.hasFound = true;
    counted?.(count);
    if (this.#meter.patches > patches) this.#compactIfDue();
  }

  reject(rejection: Rejection): void {
    this.#meter.rejected++;
    this.notices.hasFound = true;
    this.#reporter.reject(this.notices.source, rejection);
    // Someone who sees both streams should see them in order.
    if (this.#destination.isTerminal) this.flush();
    if (this.#command.strict) throw new Stop();
  }

  setSource(name: string): void {
    this.#destination.setSource(this.notices.source = name);
  }

  flush(): void {
    this.#destination.flush();
    this.#reporter.flush();
  }

  count(bytes: number, lines: number): void {
    this.#meter.bytes += bytes;
    this.#meter.lines += lines;
    const progress = this.#totalBytes !== undefined && this.#meter.progress(this.#totalBytes);
    if (progress) this.#reporter.showStatus(progress);
  }

  say(message: string): void {
    this.#reporter.say(message);
  }

  fail(failure: SourceFailure): void {
    this.#hasUnreadSource = true;
    this.say(failure.message);
    if (this.#command.strict) throw new Stop();
  }

  beforeWaiting(): void {
    this.#reporter.flush();
    this.#state.journal?.sync();
  }

  async readSources(): Promise<void> {
    const { files, follow, resume, settings } = this.#command;
    const { compactor, progress } = this.#state;
    const isStdinAlone = files.length === 1 && files[0] === "-";
    if (compactor && isStdinAlone && Deno.stdin.isTerminal()) return compactor.shrink();
    const tracked = resume ? files : follow && !isStream(files.at(-1)!) ? files.slice(-1) : [];
    await this.#planProgress(tracked.length > 0);
    try {
      for (const path of files.slice(0, files.length - tracked.length)) await this.#read(path);
      if (tracked.length > 0) {
        const { Tracker } = await import("./follow/tracker.ts");
        await new Tracker(tracked, settings, this, progress).read(follow);
      }
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
    } finally {
      this.flush();
    }
    if (!resume && !this.#hasUnreadSource && this.#meter.bytes === 0) compactor?.shrink();
  }

  /** Saves and prints what is due at the end, and returns the exit status. */
  finish(): number {
    const { output, pretty, stats, settings, resume } = this.#command;
    const meter = this.#meter;
    this.#state.journal?.sync();
    this.#state.progress?.finish();
    this.#reporter.clearStatus();
    if (this.#destination.isClosed) return ExitStatus.OK;
    if (output === "tree") this.#destination.printTree(pretty);
    const hasReadAnything = meter.bytes > 0 || !(this.#hasUnreadSource || resume);
    if (hasReadAnything) {
      this.notices.finish(settings, meter.bytes === 0 || this.#hasUnreadSource || resume);
    }
    if (stats) this.say(meter.summary());
    if (this.#hasUnreadSource) return ExitStatus.FAILED;
    return meter.rejected > 0 ? ExitStatus.REJECTED : ExitStatus.OK;
  }

  /** Returns false if the journal has another patch next, and the instruction is still to be folded. */
  #catchUp(tape: Tape, progress: Progress): boolean {
    const changes = this.#engine.rule.fold(tape);
    if (changes.length > 0 && !progress.recognises(changes)) return false;
    this.#meter.accepted++;
    if (!progress.isCatchingUp) this.#compactIfDue();
    return true;
  }

  #compactIfDue(): void {
    const { compactor } = this.#state;
    if (!compactor?.isDue(this.#destination.pending)) return;
    this.flush();
    compactor.compact();
  }

  async #planProgress(isSizeUnknown: boolean): Promise<void> {
    const { files } = this.#command;
    const showsProgress = this.#reporter.isTerminal && !this.#destination.isTerminal &&
      !(files.includes("-") && Deno.stdin.isTerminal());
    if (!showsProgress) return;
    const sizes = isSizeUnknown ? [NaN] : await Promise.all(files.map(sizeOf));
    this.#totalBytes = sizes.reduce((sum, size) => sum + size);
  }

  async #read(path: string): Promise<void> {
    const input = instructionInput(this.#command.settings, this);
    const earlierLines = this.#meter.lines;
    this.setSource(sourceName(path));
    try {
      for await (const chunk of unpack(sourceName(path), this.#metered(path))) {
        for (const slice of slices(chunk)) {
          input.write(slice);
          this.flush();
        }
        this.#meter.lines = earlierLines + input.lines.linesRead;
      }
      input.end();
    } catch (error) {
      if (!(error instanceof SourceFailure)) throw error;
      if (error.endsText) input.end();
      this.fail(error);
    } finally {
      this.#meter.lines = earlierLines + input.lines.linesRead;
    }
    this.flush();
  }

  /** What follows the `yield` runs when a chunk is dealt with and the next is not yet read. */
  async *#metered(path: string): AsyncGenerator<Uint8Array> {
    const mayWait = this.#state.journal !== undefined && Number.isNaN(await sizeOf(path));
    if (mayWait) this.beforeWaiting();
    for await (const chunk of readChunks(path)) {
      this.#meter.bytes += chunk.length;
      yield chunk;
      if (mayWait) this.beforeWaiting();
      this.count(0, 0);
    }
  }
}
