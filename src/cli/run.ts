import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { Engine } from "../engine/engine.ts";
import type { LineMarker } from "../engine/marking.ts";
import type { Progress } from "../files/journal/progress.ts";
import type { State } from "../files/journal/restore.ts";
import { Reading } from "../files/reading.ts";
import type { LineCursor } from "../input/lines.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { Problem, Rejection } from "../rejection.ts";
import type { Environment } from "../system/environment.ts";
import { ExitStatus, Failure, Stop } from "../system/failure.ts";
import type { Reporter } from "../system/reporter.ts";
import type { Tape } from "../tape/tape.ts";
import type { Store } from "../tree/store.ts";
import { Destination } from "./destination.ts";

const NO_VARIABLES = "--env has to list the environment's variables; " +
  "run Deno with --allow-env (-E), without names, written before the script's name";

/**
 * Folds the command's sources into the store. It awaits only between instructions, and all output
 * is written by then, so `finish` may be called from a signal listener.
 */
export class Run extends Reading {
  readonly store: Store;
  readonly #state: State;
  readonly #engine: Engine;
  readonly #destination: Destination;
  #lacksBase = false;

  constructor(
    pipeline: Pipeline,
    files: string[],
    store: Store,
    state: State,
    reporter: Reporter,
    environment: Environment,
  ) {
    super(pipeline, files, reporter, environment);
    this.store = store;
    this.#state = state;
    const { notices } = this;
    this.#destination = new Destination(
      store,
      pipeline,
      state.journal,
      environment.stdout,
      notices,
    );
    const observers = { notices, tally: this.meter };
    this.#engine = pipeline.engine(store, this.#destination.printers, observers);
  }

  accept(tape: Tape, line: number): void {
    const { progress } = this.#state;
    const { patches } = this.meter;
    this.notices.hasFoundInstruction = true;
    if (progress?.isCatchingUp && this.#catchUp(tape, line, progress)) return;
    this.#engine.fold(tape, line);
    if (this.meter.patches > patches) this.#compactIfDue();
  }

  acceptLines(
    lines: ByteBuffer,
    cursor: LineCursor,
    marker?: LineMarker,
    counted?: (count: number) => void,
  ): void {
    const { progress, compactor } = this.#state;
    if (progress?.isCatchingUp) return;
    const { patches } = this.meter;
    const count = this.#engine.foldLines(
      lines,
      cursor,
      marker,
      compactor?.slack(this.#destination.pending),
    );
    if (count === 0) return;
    this.notices.hasFoundInstruction = true;
    counted?.(count);
    if (this.meter.patches > patches) this.#compactIfDue();
  }

  override reject(rejection: Rejection): void {
    super.reject(rejection);
    // Someone who sees both streams should see them in order.
    if (this.#destination.isTerminal) this.flush();
  }

  override setSource(name: string): void {
    super.setSource(name);
    this.#destination.setSource(name);
    const { origins } = this.#engine;
    if (origins) origins.source = name;
  }

  override flush(): void {
    this.#destination.flush();
    super.flush();
  }

  override beforeWaiting(): void {
    super.beforeWaiting();
    this.#state.journal?.sync();
  }

  async foldSources(): Promise<void> {
    const { files, settings: { resume } } = this;
    const { compactor, progress } = this.#state;
    const isStdinAlone = files.length === 1 && files[0] === "-";
    if (compactor && isStdinAlone && this.environment.stdin.isTerminal()) {
      return compactor.shrink();
    }
    const applySettings = await this.#prepareSettings();
    await this.readSources(progress, !this.#destination.isTerminal);
    if (!this.#hasStopped) applySettings?.();
    if (!resume && !this.hasUnreadSource && this.meter.bytes === 0) compactor?.shrink();
  }

  /** Saves and prints what is due at the end, and returns the exit status. */
  finish(signalStatus?: number): number {
    const destination = this.#destination;
    this.#state.journal?.sync();
    this.#state.progress?.finish();
    this.reporter.clearStatus();
    let isAbsent = false;
    try {
      isAbsent = !destination.finish(this.#engine.origins);
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
    }
    if (destination.isClosed) {
      return signalStatus ?? (this.settings.exitCode ? this.#status : ExitStatus.OK);
    }
    if (isAbsent) this.say(`the tree has nothing at \`${this.settings.get}\``);
    this.sumUp();
    const status = Math.max(this.#status, isAbsent ? ExitStatus.ABSENT : ExitStatus.OK);
    return this.hasUnreadSource ? ExitStatus.FAILED : signalStatus ?? status;
  }

  /** Whether the reading has ended before the end of the input. */
  get #hasStopped(): boolean {
    const hasFailed = this.meter.rejected > 0 || this.hasUnreadSource;
    return (this.settings.strict && hasFailed) || this.#lacksBase || this.#destination.isClosed;
  }

  /**
   * Returns what applies `--env` and `--set`, if either is given. A missing permission thus ends the
   * run before any output, and no signal is heard between the last file and the settings.
   */
  async #prepareSettings(): Promise<(() => void) | undefined> {
    const { store, settings, notices } = this;
    if (settings.env === undefined && settings.set.length === 0) return undefined;
    const variables = settings.env === undefined ? {} : this.environment.variables();
    if (!variables) throw new Failure(NO_VARIABLES);
    const { applySettings } = await import("../layers/settings.ts");
    return () => {
      try {
        applySettings({ store, engine: this.#engine, settings, notices }, variables, {
          setSource: (name) => this.setSource(name),
          reject: (problem) => this.#rejectSetting(problem),
        });
        this.flush();
      } catch (error) {
        if (!(error instanceof Stop)) throw error;
      }
    };
  }

  #rejectSetting(problem: Problem): void {
    this.meter.rejected++;
    this.reporter.rejectWhole(this.notices.source, problem);
    this.flush();
    if (this.settings.strict) throw new Stop();
  }

  get #status(): number {
    const { rejected, patches } = this.meter;
    const { OK, REJECTED, CHANGED, FAILED } = ExitStatus;
    if (this.hasUnreadSource) return FAILED;
    if (!this.settings.exitCode) return rejected > 0 ? REJECTED : OK;
    return rejected > 0 ? FAILED : patches > 0 ? CHANGED : OK;
  }

  /** Returns false if the journal has another patch next, and the instruction is still to be folded. */
  #catchUp(tape: Tape, line: number, progress: Progress): boolean {
    const changes = this.#engine.foldSilently(tape, line);
    if (changes.length > 0 && !progress.recognises(changes)) return false;
    this.meter.accepted++;
    if (!progress.isCatchingUp) this.#compactIfDue();
    return true;
  }

  #compactIfDue(): void {
    const { compactor } = this.#state;
    if (!compactor?.isDue(this.#destination.pending)) return;
    this.flush();
    compactor.compact();
  }

  protected override async readFirst(): Promise<void> {
    const { base } = this.settings;
    if (!base) return;
    this.#destination.isMuted = true;
    try {
      await this.readOnce([base]);
    } finally {
      this.flush();
      this.#destination.isMuted = false;
      this.meter.patches = this.meter.operations = 0;
    }
    // Against half a base, all the rest would seem new.
    this.#lacksBase = this.hasUnreadSource;
    if (this.#lacksBase) throw new Stop();
  }
}
