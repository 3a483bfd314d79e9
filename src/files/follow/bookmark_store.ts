import type { Bookmark } from "./bookmark.ts";

/** A piece of planned reading: from a bookmark up to the point where its file had `size` bytes. */
export interface Step {
  bookmark: Bookmark;
  size: number;
}

/** Keeps a tracker's bookmarks from one run to the next. */
export interface BookmarkStore {
  /** The tracker changes this array in place. The file that was read last comes last. */
  readonly bookmarks: Bookmark[];
  /** When all files were last checked, in milliseconds since 1970. */
  lookedAt: number | undefined;
  /** The tracker sets this function, and the store calls it just before it saves. */
  updateBookmarks: () => void;
  /** Tells the store that a bookmark has changed. */
  touch(): void;
  saveIfDue(now: number): void;

  // The rest is for a store whose saved bookmarks can lag behind the output, as with a journal.

  /** The steps that the last run took after it last saved. They are repeated first. */
  readonly stepsToRepeat?: Step[];
  stopCatchingUp?(): void;
  /** Tells the store which steps come next. */
  plan?(steps: Step[]): void;
}
