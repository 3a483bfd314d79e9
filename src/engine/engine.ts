import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { LineCursor } from "../input/lines.ts";
import type { Settings } from "../options/settings.ts";
import { Part } from "../part.ts";
import type { ChangePrinter } from "../patch/change_printer.ts";
import type { Changes } from "../rule/changes.ts";
import type { Rule } from "../rule/rule.ts";
import { ruleFor } from "../rule/rule_for.ts";
import type { Tape } from "../tape/tape.ts";
import type { Store } from "../tree/store.ts";
import { CompiledRule } from "./compiled_rule.ts";
import type { KeyNotices, KeyReport } from "./key_report.ts";
import { limits, suitsKernel } from "./limits.ts";
import type { LineMarker } from "./marking.ts";
import type { Tally } from "./tally.ts";

export const KEY_REPORTS = new Part(
  () => import("./key_report.ts"),
  ({ itemKey }) => itemKey.length > 0,
);

const MAX_WAIT = 64;
let hasMadeKernel = false;

/**
 * Folds instructions and prints their changes. Once there is much input, it lets the kernel do so
 * where that can. Both work on the same tree, so each instruction may go to either.
 */
export class Engine {
  readonly rule: Rule;
  readonly #keyReport: KeyReport | undefined;
  readonly #printers: readonly ChangePrinter[];
  readonly #tally: Tally;
  readonly #notices: KeyNotices | undefined;
  readonly #compile: (() => CompiledRule | undefined) | undefined;
  #isWarmingUp = false;
  #bytesSeen = 0;
  #compiled: CompiledRule | undefined;
  /** Where hardly any line is plain, the kernel is offered fewer and fewer of them. */
  #misses = 0;
  #linesToWait = 0;

  constructor(
    store: Store,
    settings: Settings,
    printers: readonly ChangePrinter[],
    tally: Tally = { accepted: 0, patches: 0, operations: 0 },
    notices?: KeyNotices,
  ) {
    const keepsOldValues = printers.some(({ needsOldValues }) => needsOldValues);
    const reports = KEY_REPORTS.for(settings);
    this.#keyReport = reports && new reports.KeyReport(store, notices, printers);
    this.rule = ruleFor(store, settings, keepsOldValues, this.#keyReport);
    this.#printers = printers;
    this.#tally = tally;
    this.#notices = notices;
    if (!suitsKernel(settings, printers)) return;
    this.#compile = () => CompiledRule.create(store, settings, printers[0], tally, this.#keyReport);
    this.#isWarmingUp = true;
  }

  fold(tape: Tape, line: number): void {
    if (this.#compiledFor(tape.wordCount * 4)?.fold(tape, line)) return;
    const changes = this.foldSilently(tape, line);
    const tally = this.#tally;
    tally.accepted++;
    if (changes.length === 0) return;
    tally.patches++;
    tally.operations += changes.length;
    for (const printer of this.#printers) printer.print(changes, line);
  }

  /** Folds without printing or counting. The changes hold until the tree is next changed. */
  foldSilently(tape: Tape, line: number): Changes {
    this.#keyReport?.beginInstruction(line);
    return this.rule.fold(tape);
  }

  /**
   * Folds as many plain lines as is quick, moves `cursor` past them, and returns how many held an
   * instruction. It stops once it has printed, or shrunk the tree's JSON, by `budget` bytes.
   */
  foldLines(lines: ByteBuffer, cursor: LineCursor, marker?: LineMarker, budget = Infinity): number {
    if (cursor.at === cursor.end) return 0;
    if (this.#linesToWait > 0) {
      this.#linesToWait--;
      return 0;
    }
    const compiled = this.#compiledFor(cursor.at === 0 ? cursor.end : 0);
    if (!compiled) return 0;
    compiled.declineListsOfHashes(this.#notices?.watchesForMergedHashes ?? false);
    const count = compiled.foldLines(lines, cursor, marker, budget);
    if (count > 0) this.#notices?.matched.add("take");
    if (compiled.hasDeleted) this.#notices?.matched.add("deleteWhen");
    this.#misses = count > 0 || cursor.at === cursor.end ? 0 : this.#misses + 1;
    this.#linesToWait = Math.min(this.#misses >> 2, MAX_WAIT);
    return count;
  }

  #compiledFor(newBytes: number): CompiledRule | undefined {
    const compiled = this.#compiled;
    const isDue = compiled ? !compiled.hasRoom : this.#isWarmedUpBy(newBytes);
    if (compiled?.isTakenOver) this.#compiled = undefined;
    else if (isDue) this.#compiled = this.#compile!();
    return this.#compiled;
  }

  /** True once at most. */
  #isWarmedUpBy(newBytes: number): boolean {
    if (!this.#isWarmingUp) return false;
    this.#bytesSeen += newBytes;
    if (this.#bytesSeen < (hasMadeKernel ? limits.laterWarmUp : limits.firstWarmUp)) return false;
    this.#isWarmingUp = false;
    return hasMadeKernel = true;
  }
}
