import type { Changes } from "../../src/rule/changes.ts";
import type { Store } from "../../src/tree/store.ts";

/** The kernel admits no instruction whose changes need collapsing: see `paths.ts`. */
export function collapseChanges(_store: Store, _changes: Changes, _freeBytes: i32): void {}
