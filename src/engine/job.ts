import type { Settings } from "../options/settings.ts";
import type { OriginTracker } from "../origins/tracker.ts";
import type { Printer } from "../patch/change_printer.ts";
import type { Notices } from "../records/notices.ts";
import type { Rule } from "../rule/rule.ts";
import type { Store } from "../tree/store.ts";
import type { KeyReport } from "./key_report.ts";

/** How many instructions have been folded, and what has come of them. */
export interface Tally {
  accepted: number;
  patches: number;
  operations: number;
}

/** The tree that an engine folds into, the rule that it follows, and whom it reports to. */
export interface Job {
  readonly store: Store;
  readonly settings: Settings;
  readonly rule: Rule;
  readonly printers: readonly Printer[];
  readonly tally: Tally;
  readonly notices?: Notices | undefined;
  readonly keyReport?: KeyReport | undefined;
  readonly originTracker?: OriginTracker | undefined;
}
