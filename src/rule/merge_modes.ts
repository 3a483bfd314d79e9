// Also compiled into the kernel: kernel/README.md says what it may contain.

import type { Settings } from "../options/settings.ts";

/** What happens when a key already has a value. The rule and the kernel know a mode only by these. */
export interface MergeMode {
  /** An object goes into an object that is there. Otherwise it takes that one's place. */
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
