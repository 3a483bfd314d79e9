import { isNull } from "../../tree/compare.ts";
import { isArrayNode } from "../../tree/open_array.ts";
import { Node, type Store } from "../../tree/store.ts";

/**
 * Removes the keys that are `null` from a new value, as `patch` mode would when merging it into an
 * empty object. This includes the items of keyed arrays. Other arrays are left as they are.
 */
export function dropNulls(store: Store, top: number, isKeyed: (array: number) => boolean): void {
  for (let node = top, next: number; node !== Node.NONE; node = next) {
    const isOpaque = isArrayNode(store, node) && !isKeyed(node);
    next = isOpaque ? store.after(node, top) : store.following(node, top);
    if (!isNull(store, node)) continue;
    store.unlink(node);
    store.release(node);
  }
}
