import type { Changes } from "../../src/rule/changes.ts";
import type { Store } from "../../src/tree/store.ts";

/** Has nothing to do for an instruction that `paths.ts` has let through. */
export function collapseChanges(_store: Store, _changes: Changes, _freeBytes: i32): void {}
