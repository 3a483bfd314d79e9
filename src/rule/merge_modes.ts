// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { Settings } from "../options/settings.ts";

/**
 * Says what happens when a key already has a value. The editors and the kernel read these flags.
 */
export interface MergeMode {
  /** A new object is merged into an existing one. Otherwise it replaces that object. */
  readonly mergesObjects: boolean;
  /** An old value stays, unless it is `null` or `false`. */
  readonly keepsOldValues: boolean;
  /** A bare key is written as the value `{}`. Otherwise it leaves any value alone. */
  readonly writesBareKeys: boolean;
  /** `null` under a key removes the key. */
  readonly nullRemoves: boolean;
  /** An instruction is the whole new state, so what it lacks is removed. */
  readonly takesSnapshots: boolean;
}

const DEEP: MergeMode = {
  mergesObjects: true,
  keepsOldValues: false,
  writesBareKeys: false,
  nullRemoves: false,
  takesSnapshots: false,
};

export const MERGE_MODES: Readonly<Record<Settings["merge"], MergeMode>> = {
  deep: DEEP,
  keep: { ...DEEP, keepsOldValues: true, writesBareKeys: true },
  replace: { ...DEEP, mergesObjects: false, writesBareKeys: true },
  patch: { ...DEEP, nullRemoves: true },
  sync: { ...DEEP, takesSnapshots: true },
};
