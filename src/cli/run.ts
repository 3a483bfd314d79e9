import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { Engine } from "../engine/engine.ts";
import type { LineMarker } from "../engine/marking.ts";
import type { LineCursor } from "../input/lines.ts";
import { slices, type TextInput } from "../input/text_input.ts";
import { FileInputs } from "../readers/file_inputs.ts";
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
import { isPattern } from "./sources/file_info.ts";
import { isStream, readChunks, sizeOf, sourceName } from "./sources/source.ts";
import { unpack } from "./sources/unpack.ts";
import type { Progress } from "./state/progress.ts";
import type { State } from "./state/restore.ts";
import type { Surroundings } from "./surroundings.ts";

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
  readonly #inputs: FileInputs;
  readonly #surroundings: Surroundings;
  readonly #meter = new Meter();
  /** The size of all input, if progress is shown. It is NaN where that is unknown. */
  #totalBytes: number | undefined;
  #hasUnreadSource = false;

  constructor(
    command: Command,
    store: Store,
    state: State,
    reporter: Reporter,
    surroundings: Surroundings,
  ) {
    this.#surroundings = surroundings;
    this.#inputs = new FileInputs(command.settings, this);
    this.#command = command;
    this.#reporter = reporter;
    this.#state = state;
    this.#destination = new Destination(store, command, state.journal, surroundings.stdout);
    this.#engine = new Engine(
      store,
      command.settings,
      this.#destination.printers,
      this.#meter,
      this.notices,
    );
  }

  accept(tape: Tape, line: number): void {
    const { progress } = this.#state;
    const { patches } = this.#meter;
    this.notices.hasFound = true;
    if (progress?.isCatchingUp && this.#catchUp(tape, line, progress)) return;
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
    const { files, follow, resume } = this.#command;
    const { compactor } = this.#state;
    const isStdinAlone = files.length === 1 && files[0] === "-";
    if (compactor && isStdinAlone && this.#surroundings.stdin.isTerminal()) {
      return compactor.shrink();
    }
    // What is not a regular file can only be read as it comes.
    const untracked = resume ? 0 : follow ? files.findLastIndex(isStream) + 1 : files.length;
    await this.#planProgress(untracked < files.length);
    try {
      if (this.#command.base) await this.#readBase(this.#command.base);
      for (const path of files.slice(0, untracked)) await this.#readMatches(path);
      this.#inputs.end();
      if (untracked < files.length) await this.#track(files.slice(untracked));
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
    } finally {
      this.flush();
    }
    if (!resume && !this.#hasUnreadSource && this.#meter.bytes === 0) compactor?.shrink();
  }

  /** Saves and prints what is due at the end, and returns the exit status. */
  finish(signalStatus?: number): number {
    const { output, pretty, stats, settings, resume } = this.#command;
    const [meter, destination] = [this.#meter, this.#destination];
    this.#state.journal?.sync();
    this.#state.progress?.finish();
    this.#reporter.clearStatus();
    try {
      if (output === "tree" && !destination.isClosed) destination.printTree(pretty);
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
    }
    if (destination.isClosed) {
      return signalStatus ?? (this.#command.exitCode ? this.#status : ExitStatus.OK);
    }
    const hasReadAnything = meter.bytes > 0 || !(this.#hasUnreadSource || resume);
    if (hasReadAnything) {
      this.notices.finish(settings, meter.bytes === 0 || this.#hasUnreadSource || resume);
    }
    if (stats) this.say(meter.summary());
    return this.#hasUnreadSource ? ExitStatus.FAILED : signalStatus ?? this.#status;
  }

  get #status(): number {
    const { rejected, patches } = this.#meter;
    const { OK, REJECTED, CHANGED, FAILED } = ExitStatus;
    if (this.#hasUnreadSource) return FAILED;
    if (!this.#command.exitCode) return rejected > 0 ? REJECTED : OK;
    return rejected > 0 ? FAILED : patches > 0 ? CHANGED : OK;
  }

  /** Returns false if the journal has another patch next, and the instruction is still to be folded. */
  #catchUp(tape: Tape, line: number, progress: Progress): boolean {
    const changes = this.#engine.foldSilently(tape, line);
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
      !(files.includes("-") && this.#surroundings.stdin.isTerminal());
    if (!showsProgress) return;
    const sizes = isSizeUnknown
      ? [NaN]
      : await Promise.all(files.map((path) => sizeOf(path, this.#surroundings.stdin)));
    this.#totalBytes = sizes.reduce((sum, size) => sum + size);
  }

  async #readBase(path: string): Promise<void> {
    this.#destination.isMuted = true;
    try {
      await this.#readMatches(path);
      this.#inputs.end();
    } finally {
      this.flush();
      this.#destination.isMuted = false;
      this.#meter.patches = this.#meter.operations = 0;
    }
    // Against half a base, all the rest would seem new.
    if (this.#hasUnreadSource) throw new Stop();
  }

  async #track(paths: string[]): Promise<void> {
    const { settings, follow: follows, journal } = this.#command;
    const { Tracker } = await import("./follow/tracker.ts");
    const watch = { follows, journal, clock: this.#surroundings.clock };
    using tracker = new Tracker(paths, settings, this, this.#state.progress, watch);
    await tracker.read();
  }

  async #readMatches(path: string): Promise<void> {
    if (!isPattern(path)) return this.#read(path);
    const { matchesOf, noMatch } = await import("./sources/patterns.ts");
    let matches: string[] = [];
    try {
      matches = matchesOf(path, this.#command.journal);
      if (matches.length === 0) throw noMatch(path);
    } catch (error) {
      this.fail(error as SourceFailure);
    }
    for (const match of matches) await this.#read(match);
  }

  async #read(path: string): Promise<void> {
    let input: TextInput | undefined;
    const earlierLines = this.#meter.lines;
    try {
      for await (const chunk of unpack(sourceName(path), this.#metered(path))) {
        if (chunk.length === 0) continue;
        if (!input) {
          input = this.#inputs.beginFile(chunk);
          this.setSource(sourceName(path));
        }
        for (const slice of slices(chunk)) {
          input.write(slice);
          this.flush();
        }
        this.#meter.lines = earlierLines + input.lines.linesRead;
      }
      this.#inputs.endFile();
    } catch (error) {
      if (!(error instanceof SourceFailure)) throw error;
      if (error.endsText) this.#inputs.endFile();
      this.fail(error);
    } finally {
      this.#meter.lines = earlierLines + (input?.lines.linesRead ?? 0);
    }
    this.flush();
  }

  /** What follows the `yield` runs when a chunk is dealt with and the next is not yet read. */
  async *#metered(path: string): AsyncGenerator<Uint8Array> {
    const { stdin } = this.#surroundings;
    const mayWait = this.#state.journal !== undefined && Number.isNaN(await sizeOf(path, stdin));
    if (mayWait) this.beforeWaiting();
    for await (const chunk of readChunks(path, stdin)) {
      this.#meter.bytes += chunk.length;
      yield chunk;
      if (mayWait) this.beforeWaiting();
      this.count(0, 0);
    }
  }
}
