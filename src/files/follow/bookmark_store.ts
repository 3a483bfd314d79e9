import type { Bookmark, Step } from "./bookmark.ts";

/** Keeps a tracker's bookmarks from one run to the next. */
export interface BookmarkStore {
  readonly bookmarks: Bookmark[];
  lookedAt: number | undefined;
  /** The tracker sets this. It brings the bookmarks up to date with all that has been read. */
  updateBookmarks: () => void;
  /** Says that a bookmark has changed. */
  touch(): void;
  saveIfDue(now: number): void;

  /** These three are for a store whose bookmarks can lag behind what the instructions have done. */
  readonly stepsBehind?: Step[];
  stopCatchingUp?(): void;
  plan?(steps: Step[]): void;
}
