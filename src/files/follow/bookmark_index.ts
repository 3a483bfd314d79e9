import type { Bookmark } from "./bookmark.ts";
import { cached } from "./cached.ts";
import { holds } from "./compare.ts";
import type { LogFile } from "./log_file.ts";
import { type LogMark, WINDOW } from "./mark.ts";
import { FEW, type Group, MarkIndex } from "./mark_index.ts";

type Filter = (bookmark: Bookmark) => boolean;

/**
 * Finds the bookmarks whose content a file starts with. The bookmarks must not change while the
 * index is in use.
 */
export class BookmarkIndex {
  readonly #marks: MarkIndex<Bookmark>;
  readonly #byInode: Map<string, Bookmark[]>;
  readonly #longestFirst: Bookmark[];
  readonly #places: Map<Bookmark, number>;
  readonly #shortlists = new Map<Group<Bookmark>, (file: LogFile) => Bookmark[]>();

  constructor(bookmarks: Bookmark[]) {
    this.#marks = new MarkIndex(bookmarks);
    this.#byInode = Map.groupBy(bookmarks, ({ inode }) => inode);
    this.#longestFirst = bookmarks.toSorted((a, b) => b.mark.size - a.mark.size);
    this.#places = new Map(bookmarks.map((bookmark, i) => [bookmark, i]));
  }

  /**
   * Returns the eligible bookmarks that a file holds, the longest first. Among equally long ones,
   * those with the file's inode come first. If there are very many, only the likeliest are
   * returned.
   */
  async heldBy(file: LogFile, isEligible: Filter): Promise<Bookmark[]> {
    const { length } = await file.head();
    if (file.isCompressed && length < WINDOW) {
      const longest = this.#longestFirst.find(isEligible)?.mark.size ?? 0;
      // A gzip file that is cut off within its head could be any longer file, so this throws.
      if (longest > length) await file.readPrefix(WINDOW);
    }
    const candidates = this.#marks.candidatesFor(file, () => this.#ownMark(file, isEligible));
    const groups = await Array.fromAsync(candidates);
    const held: Bookmark[][] = [];
    for (const group of groups.sort((a, b) => b.mark.size - a.mark.size)) {
      const bookmarks = this.#shortlist(group, file).filter(isEligible);
      const stamp = bookmarks.find(({ stamp }) => stamp === file.stamp)?.stamp;
      if (bookmarks.length > 0 && await holds(file, group.mark, stamp)) held.push(bookmarks);
      if (held.length === FEW) break;
    }
    const isOwn = ({ inode }: Bookmark): number => Number(inode === file.inode);
    return held.flat().sort((a, b) =>
      b.mark.size - a.mark.size || isOwn(b) - isOwn(a) ||
      this.#places.get(a)! - this.#places.get(b)!
    );
  }

  /**
   * The mark of a bookmark with this file's inode, if the file still holds it. A gzip file counts
   * only if it is unchanged.
   */
  async #ownMark(file: LogFile, isEligible: Filter): Promise<LogMark | undefined> {
    const own = this.#byInode.get(file.inode)?.findLast(isEligible);
    if (!own || (file.isCompressed && own.stamp !== file.stamp)) return undefined;
    return await holds(file, own.mark, own.stamp) ? own.mark : undefined;
  }

  /**
   * Each of many equal files holds the bookmarks of all of them. To keep the cost linear, a file is
   * offered only those with its inode or name, and the latest few.
   */
  #shortlist(group: Group<Bookmark>, file: LogFile): Bookmark[] {
    const { items } = group;
    if (items.length <= FEW) return items;
    return cached(this.#shortlists, group, () => {
      const byInode = Map.groupBy(items, ({ inode }) => inode);
      const byName = Map.groupBy(items, ({ name }) => name);
      const latest = [...Map.groupBy(items, ({ isCopy }) => !isCopy).values()]
        .flatMap((kind) => kind.slice(-FEW));
      return ({ inode, name }: LogFile) => [
        ...new Set([...byInode.get(inode) ?? [], ...byName.get(name) ?? [], ...latest]),
      ];
    })(file);
  }
}
