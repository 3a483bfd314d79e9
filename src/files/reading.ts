import {
  formatFor,
  type FormatName,
  likelyFormat,
  noLayersIn,
  takesFormats,
  withFirstLine,
} from "../formats/choose.ts";
import type { TextInput } from "../input/text_input.ts";
import type { Settings } from "../options/settings.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import { Notices } from "../records/notices.ts";
import type { Rejection } from "../rejection.ts";
import type { Clock, Environment } from "../system/environment.ts";
import { Failure, SourceFailure, Stop } from "../system/failure.ts";
import type { Reporter } from "../system/reporter.ts";
import type { Tape } from "../tape/tape.ts";
import { FileInputs } from "./file_inputs.ts";
import type { BookmarkStore } from "./follow/bookmark_store.ts";
import type { TrackerHost } from "./follow/tracker_host.ts";
import { Meter } from "./meter.ts";
import { PacedSink } from "./paced_sink.ts";
import { Pacer } from "./pacer.ts";
import { infoOf, isPattern } from "./sources/file_info.ts";
import { isStream, loadFormatOf, readChunks, sizeOf, sourceName } from "./sources/source.ts";
import { unpack } from "./sources/unpack.ts";

/** Returns the files that a command's arguments name. Without arguments, that is stdin. */
export function filesFrom(words: string[], { follow }: Settings): string[] {
  if (follow && (words.at(-1) ?? "-") === "-") {
    throw new Failure("--follow needs a FILE; stdin is read as it comes anyway");
  }
  return words.length > 0 ? words : ["-"];
}

/**
 * Reads a command's input files and reports their problems. A subclass decides what happens to the
 * instructions.
 */
export abstract class Reading implements TrackerHost {
  readonly settings: Settings;
  readonly pipeline: Pipeline;
  readonly clock: Clock;
  readonly notices: Notices;
  readonly pacer: Pacer;
  protected readonly meter: Meter = new Meter();
  protected readonly reporter: Reporter;
  protected readonly environment: Environment;
  protected hasUnreadSource = false;
  protected readonly files: string[];
  readonly #paced: PacedSink;
  readonly #inputs: FileInputs;
  /** The size of all input, if progress is shown. It is NaN where that is unknown. */
  #totalBytes: number | undefined;
  /** The format of the source that is being read, unless it holds instructions. */
  #format: FormatName | undefined;

  constructor(pipeline: Pipeline, files: string[], reporter: Reporter, environment: Environment) {
    this.pipeline = pipeline;
    this.clock = environment.clock;
    this.settings = pipeline.settings;
    this.files = files;
    this.notices = new Notices((message) => this.say(message), this.settings);
    this.reporter = reporter;
    this.environment = environment;
    this.pacer = new Pacer(environment.clock, () => this.flush());
    this.#paced = new PacedSink(this, this.pacer);
    this.#inputs = new FileInputs(pipeline, this.#paced);
  }

  abstract accept(tape: Tape, line: number): void;

  throttle?(): Promise<void>;

  /** Reads what comes before the sources. */
  protected readFirst?(): Promise<void>;

  reject(rejection: Rejection): void {
    this.meter.rejected++;
    this.notices.hasFoundInstruction = true;
    this.reporter.reject(this.notices.source, this.#withFormatHint(rejection));
    if (this.settings.strict) throw new Stop();
  }

  setSource(name: string): void {
    this.notices.source = name;
  }

  flush(): void {
    this.reporter.flush();
  }

  count(bytes: number, lines: number): void {
    this.meter.bytes += bytes;
    this.meter.lines += lines;
    const progress = this.#totalBytes !== undefined && this.meter.progress(this.#totalBytes);
    if (progress) this.reporter.showStatus(progress);
  }

  say(message: string): void {
    this.reporter.say(message);
  }

  fail(failure: SourceFailure): void {
    this.hasUnreadSource = true;
    this.say(failure.message);
    if (this.settings.strict) throw new Stop();
  }

  async pauseIfDue(): Promise<void> {
    if (!this.pacer.isDue) return;
    await this.pacer.checkpoint();
    await this.throttle?.();
  }

  beforeWaiting(): void {
    this.reporter.flush();
  }

  protected async readSources(
    store: BookmarkStore | undefined,
    showsProgress: boolean,
  ): Promise<void> {
    const { files, settings: { follow, resume } } = this;
    // Pipes and stdin cannot be tracked, so they and the files before them are read once.
    const untracked = resume ? 0 : follow ? files.findLastIndex(isStream) + 1 : files.length;
    if (showsProgress) this.#planProgress(untracked < files.length);
    try {
      await this.readFirst?.();
      await this.readOnce(files.slice(0, untracked));
      if (untracked === files.length) return;
      const { Tracker } = await import("./follow/tracker.ts");
      using tracker = new Tracker(files.slice(untracked), this, store);
      await tracker.read();
    } catch (error) {
      if (!(error instanceof Stop)) throw error;
    } finally {
      this.flush();
    }
  }

  protected async readOnce(paths: string[]): Promise<void> {
    const { follow, resume } = this.settings;
    for (const path of paths) {
      const isFolder = path !== "-" && !follow && !resume && infoOf(path)?.isDirectory;
      if (isFolder) await this.#readFolder(path);
      else if (isPattern(path)) await this.#readMatches(path);
      else await this.#read(path);
    }
    this.#inputs.end();
  }

  /** Prints the notices and statistics that belong at the end of a run. */
  protected sumUp(): void {
    const { resume, stats } = this.settings;
    const { meter, hasUnreadSource } = this;
    const hasReadAnything = meter.bytes > 0 || !(hasUnreadSource || resume);
    if (hasReadAnything) this.notices.finish(meter.bytes === 0 || hasUnreadSource || resume);
    if (stats) this.say(meter.summary());
  }

  #withFormatHint(rejection: Rejection): Rejection {
    const format = !this.#format && takesFormats(this.settings) && likelyFormat(rejection);
    if (!format) return rejection;
    const hint = `if this is ${format.toUpperCase()}, use --format ${format}`;
    return { ...rejection, hint: rejection.hint ? `${hint}; ${rejection.hint}` : hint };
  }

  #planProgress(isSizeUnknown: boolean): void {
    const { files } = this;
    const { stdin } = this.environment;
    if (!this.reporter.isTerminal || (files.includes("-") && stdin.isTerminal())) return;
    const sizes = isSizeUnknown ? [NaN] : files.map((path) => sizeOf(path, stdin));
    this.#totalBytes = sizes.reduce((sum, size) => sum + size);
  }

  async #readFolder(folder: string): Promise<void> {
    const { filesIn } = await import("./sources/folder.ts");
    let files: string[];
    try {
      files = filesIn(folder, this.settings.journal);
    } catch (error) {
      return this.fail(error as SourceFailure);
    }
    if (files.length === 0) this.say(noLayersIn(folder));
    for (const file of files) await this.#read(file);
  }

  async #readMatches(path: string): Promise<void> {
    const { matchesOf, noMatch } = await import("./sources/patterns.ts");
    let matches: string[] = [];
    try {
      matches = matchesOf(path, this.settings.journal);
      if (matches.length === 0) throw noMatch(path);
    } catch (error) {
      this.fail(error as SourceFailure);
    }
    this.#noticeOrder(path, matches);
    for (const match of matches) await this.#read(match);
  }

  /**
   * Gives a notice if a pattern's files are not read in the order of their names. Oldest first
   * suits logs, but is a surprise with numbered files such as `10-base.json`.
   */
  #noticeOrder(pattern: string, matches: string[]): void {
    const { scan, logs, after, follow, resume } = this.settings;
    const at = matches.findIndex((path, i) => i > 0 && path < matches[i - 1]!);
    if (at < 0 || scan || logs || after || follow || resume) return;
    this.notices.remark("order", 0, () => {
      const order = `${pattern} is read oldest first, so ${matches[at - 1]} before ${matches[at]}`;
      return `${order}; leave the pattern unquoted to read its files in the order of their names`;
    });
  }

  async #read(path: string): Promise<void> {
    let input: TextInput | undefined;
    const earlierLines = this.meter.lines;
    try {
      const chunks = unpack(sourceName(path), this.#metered(path));
      for await (const chunk of withFirstLine(path, chunks, this.settings)) {
        if (chunk.length === 0) continue;
        if (!input) {
          const format = this.#format = formatFor(path, chunk, this.settings);
          input = this.#inputs.beginFile(chunk, format && await loadFormatOf(path, format));
          this.setSource(sourceName(path));
        }
        await this.#paced.write(input, chunk);
        this.meter.lines = earlierLines + input.lines.linesRead;
        await this.throttle?.();
      }
      this.#inputs.endFile();
    } catch (error) {
      if (!(error instanceof SourceFailure)) throw error;
      if (error.endsText) this.#inputs.endFile();
      this.fail(error);
    } finally {
      this.meter.lines = earlierLines + (input?.lines.linesRead ?? 0);
    }
    this.flush();
  }

  /**
   * Reads a file's chunks and counts their bytes. The code after the `yield` runs when a chunk has
   * been dealt with, before the wait for the next one.
   */
  async *#metered(path: string): AsyncGenerator<Uint8Array> {
    const { stdin } = this.environment;
    const mayWait = this.settings.journal !== undefined && Number.isNaN(sizeOf(path, stdin));
    if (mayWait) this.beforeWaiting();
    for await (const chunk of readChunks(path, stdin)) {
      this.pacer.restart();
      this.meter.bytes += chunk.length;
      yield chunk;
      if (mayWait) this.beforeWaiting();
      this.count(0, 0);
    }
  }
}
