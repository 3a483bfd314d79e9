import { flagName, type Settings } from "../../options.ts";
import type { Changes } from "../../rule/changes.ts";
import type { Store } from "../../tree/store.ts";
import { Failure } from "../failure.ts";
import { CatchUp } from "./catch_up.ts";
import type { Journal } from "./journal.ts";
import {
  type Bookmark,
  positionPath,
  type Positions,
  startAfreshAdvice,
  writePositions,
} from "./position_file.ts";
import { type Mark, sameMark } from "./trail.ts";

const SAVE_EVERY_MS = 1000;
/** Files that have not been seen for this many others are forgotten. */
const MAX_ABSENT_FILES = 1000;

export function foreignPositions(journalPath: string): Failure {
  const path = positionPath(journalPath);
  return new Failure(
    `the position file ${path} does not belong to the journal ${journalPath}; ${
      startAfreshAdvice(path)
    }`,
  );
}

/**
 * How far the journal has got in its input. What is saved is never ahead of the journal, and the
 * patches that it lags by all come from one file.
 */
export class Progress {
  readonly bookmarks: Bookmark[];
  /** Brings the bookmarks up to date with all that has been folded, and returns those in use. */
  updateBookmarks: () => Set<Bookmark> = () => new Set(this.bookmarks);
  readonly #journal: Journal;
  readonly #say: (message: string) => void;
  readonly #stored: Positions | undefined;
  /** How much of the journal the stored position accounts for. */
  readonly #storedSize: number;
  #options: Positions["options"];
  #catchUp: CatchUp | undefined;
  #current: Bookmark | undefined;
  #savedAt = 0;
  #isSaved = true;

  /** Throws if `stored` is not this journal's. It changes no file, so it comes before a repair. */
  constructor(journal: Journal, stored: Positions | undefined, say: (message: string) => void) {
    this.#journal = journal;
    this.#say = say;
    this.#stored = stored;
    this.#options = stored?.options ?? {};
    this.bookmarks = stored?.files ?? [];
    const marks = stored?.journal.filter((mark) => sameMark(mark, journal.markAt(mark.size)));
    if (marks?.length === 0) throw foreignPositions(journal.path);
    this.#storedSize =
      (marks?.find(({ size }) => size === journal.info.size) ?? marks?.[0])?.size ?? 0;
  }

  get isCatchingUp(): boolean {
    return this.#catchUp !== undefined;
  }

  /** Whether the last run broke off with patches that its position does not account for. */
  get isBehind(): boolean {
    return this.#stored?.isFinal === false && this.#storedSize < this.#journal.size;
  }

  /** Gets ready to go on from the stored position. The journal has been replayed. */
  resume(store: Store, { invertible: _, ...settings }: Settings): void {
    const options: Positions["options"] = JSON.parse(
      JSON.stringify(settings, (_, value) => value ?? null),
    );
    const changed = Object.entries(this.#options)
      .filter(([name, value]) => JSON.stringify(value) !== JSON.stringify(options[name]))
      .map(([name, value]) => `${flagName(name)} was ${JSON.stringify(value)}`).join(", ");
    if (changed && (this.isBehind || (this.bookmarks.at(-1)?.folded && !this.#stored?.isFinal))) {
      throw new Failure(
        `the last run broke off, and must be finished with its own options (${changed}); nothing was changed`,
      );
    }
    if (changed) {
      this.#say(
        `the options differ from the last run's (${changed}); they apply to new lines only`,
      );
    }
    if (!this.#stored && !this.#journal.isEmpty) {
      this.#say(
        `the journal ${this.#journal.path} has no position yet, so all input is read from its start`,
      );
    }
    this.#options = options;
    if (this.isBehind) this.#catchUp = new CatchUp(this.#journal, store, this.#storedSize);
  }

  /** Whether these changes are in the journal already. If not, the tree is reset to the journal's. */
  recognises(changes: Changes): boolean {
    const isKnown = this.#catchUp!.recognises(changes);
    if (!isKnown) this.stopCatchingUp();
    else if (this.#catchUp!.isDone) this.#catchUp = undefined;
    return isKnown;
  }

  stopCatchingUp(): void {
    if (!this.#catchUp) return;
    this.#catchUp = undefined;
    this.#journal.rewindStoreTo(this.#journal.size);
    this.#isSaved = false;
    this.#say(
      "warning: the input does not lead to the journal's last patches, so some lines may be folded twice or not at all",
    );
  }

  /** Must be called before each chunk is folded. */
  beforeFolding(bookmark: Bookmark): void {
    if (bookmark !== this.#current) {
      this.#current = bookmark;
      this.bookmarks.push(...this.bookmarks.splice(this.bookmarks.indexOf(bookmark), 1));
      this.save();
    }
    this.#isSaved = false;
  }

  saveIfDue(): void {
    if (!this.#isSaved && performance.now() - this.#savedAt > SAVE_EVERY_MS) this.save();
  }

  /** All that has been folded must be in the journal. `next` is the journal that is about to take its place. */
  save(next?: Mark): void {
    // Until a file is read, any patches that follow are not from these files.
    this.#write(next, this.#current === undefined);
  }

  finish(): void {
    if (this.#current || !this.#isSaved) this.#write(undefined, !this.#catchUp);
  }

  #write(next: Mark | undefined, isFinal: boolean): void {
    const journal = this.#journal;
    journal.sync();
    const inUse = this.updateBookmarks();
    const recent = this.bookmarks.length - MAX_ABSENT_FILES;
    const files = this.bookmarks.filter((
      bookmark,
      i,
    ) => (bookmark.mark.size > 0 && (i >= recent || inUse.has(bookmark))));
    const marks = [journal.markAt(this.#catchUp?.at ?? journal.size)!, ...next ? [next] : []];
    writePositions(positionPath(journal.path), {
      journal: marks,
      isFinal,
      options: this.#options,
      files,
    }, journal.info);
    this.#savedAt = performance.now();
    this.#isSaved = true;
  }
}
