const QUIET_MS = 1000;
const REFRESH_MS = 200;

function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? singular : plural}`;
}

function megabytes(bytes: number): string {
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

function duration(seconds: number): string {
  return seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}

/** Counts a run's work, and formats the counts for the progress line and for `--stats`. */
export class Meter {
  /** Bytes as they are stored, before any unzipping. */
  bytes = 0;
  lines = 0;
  accepted = 0;
  rejected = 0;
  patches = 0;
  operations = 0;
  /** False for a run that only sends instructions, and so makes no patches. */
  countsPatches = true;
  readonly #start: number;
  #nextProgress: number;

  constructor(now = performance.now()) {
    this.#start = now;
    this.#nextProgress = now + QUIET_MS;
  }

  /** The progress line if a new one is due. `totalBytes` is NaN where the size is unknown. */
  progress(totalBytes: number, now = performance.now()): string | undefined {
    if (now < this.#nextProgress) return;
    this.#nextProgress = now + REFRESH_MS;
    const speed = this.#speed(now);
    const done = [megabytes(this.bytes), `${megabytes(speed)}/s`, ...this.#changes.slice(0, 1)]
      .join(", ");
    if (!(this.bytes <= totalBytes)) return done;
    const percent = Math.floor(100 * this.bytes / totalBytes);
    return `${percent}%, ${duration((totalBytes - this.bytes) / speed)} left, ${done}`;
  }

  summary(now = performance.now()): string {
    return [
      counted(this.lines, "line"),
      `${counted(this.accepted, "instruction")} accepted`,
      counted(this.rejected, "rejected", "rejected"),
      ...this.#changes,
      `${counted(this.bytes, "byte")} in ${((now - this.#start) / 1000).toFixed(2)} s`,
      `${megabytes(this.#speed(now))}/s`,
    ].join(", ");
  }

  get #changes(): string[] {
    if (!this.countsPatches) return [];
    return [counted(this.patches, "patch", "patches"), counted(this.operations, "operation")];
  }

  #speed(now: number): number {
    return this.bytes / Math.max(now - this.#start, 1) * 1000;
  }
}
