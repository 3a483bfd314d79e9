/** The library's calls cannot wait for a part to load, so it has them all from the start. */

import { KERNEL_KEYS } from "../engine/compiled_rule.ts";
import { KEY_REPORTS } from "../engine/engine.ts";
import * as kernelKeys from "../engine/kernel_keys.ts";
import * as keyReports from "../engine/key_report.ts";
import * as itemKeySearch from "../records/item_key_search.ts";
import * as envelopes from "../records/unwrapper.ts";
import * as diffs from "../patch/keyed_diff_printer.ts";
import { DIFFS } from "../patch/outputs.ts";
import { LOGS } from "../pipeline/instruction_input.ts";
import * as logs from "../readers/logs/log_input.ts";
import { ENVELOPES, ITEM_KEY_SEARCH } from "../pipeline/tape_steps.ts";
import * as arrayEditors from "../rule/arrays/array_editors.ts";
import { ARRAY_EDITORS } from "../rule/rule_for.ts";

export function provideAllParts(): void {
  ARRAY_EDITORS.provide(arrayEditors);
  DIFFS.provide(diffs);
  ENVELOPES.provide(envelopes);
  ITEM_KEY_SEARCH.provide(itemKeySearch);
  KERNEL_KEYS.provide(kernelKeys);
  KEY_REPORTS.provide(keyReports);
  LOGS.provide(logs);
}
