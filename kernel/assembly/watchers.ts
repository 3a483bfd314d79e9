/** The kernel's versions of the tree's indexes for opened arrays. It keeps only the hashes. */

import type { Exchange } from "../../src/tree/exchange.ts";
import type { CachedHashes } from "../../src/tree/indexes/cached_hashes.ts";
import type { Store } from "../../src/tree/store.ts";

let hashes: CachedHashes = changetype<CachedHashes>(0);

export function useHashes(watcher: CachedHashes): void {
  hashes = watcher;
}

export class Watchers {
  edited(node: i32): void {
    hashes.edited(node);
  }

  linked(node: i32): void {
    hashes.linked(node);
  }

  unlinked(node: i32): void {
    hashes.unlinked(node);
  }

  freed(node: i32): void {
    hashes.freed(node);
  }

  forget(_array: i32): void {}

  exchange(state: Exchange): void {
    if (changetype<usize>(hashes) != 0) hashes.exchange(state);
  }
}

/**
 * Only an item key's pointer names an item by its index, once for each array, so no list is made.
 * JavaScript drops its list of an array's items when the array gains or loses one here.
 */
export class ItemLists {
  constructor(_tree: Store) {}

  make(_array: i32): bool {
    return false;
  }

  at(array: i32, index: i32): i32 {
    const tree = changetype<Store>(0);
    let item = tree.firstChild(array);
    while (index-- > 0) item = tree.nextSibling(item);
    return item;
  }

  linked(_item: i32): bool {
    return false;
  }

  unlinked(_item: i32): bool {
    return false;
  }

  forget(_array: i32): void {}
}
