import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import type { LineCursor } from "../input/lines.ts";
import type { Origins } from "../origins/origins.ts";
import type { Changes } from "../rule/changes.ts";
import type { Tape } from "../tape/tape.ts";
import type { CompiledRule } from "./compiled_rule.ts";
import type { Job } from "./job.ts";
import type { KernelFactory } from "./kernel_factory.ts";
import type { LineMarker } from "./marking.ts";

const MAX_LINES_TO_SKIP = 64;

/**
 * Folds instructions and prints their changes. Once there is much input, it lets the kernel do so
 * where that can. Both work on the same tree, so each instruction may go to either.
 */
export class Engine {
  readonly job: Job;
  readonly #kernels: KernelFactory | undefined;
  #hasAskedForKernel = false;
  #bytesSeen = 0;
  #compiled: CompiledRule | undefined;
  /** Where the kernel declines nearly every line, it is offered fewer and fewer of them. */
  #misses = 0;
  #linesToSkip = 0;

  constructor(job: Job, kernels?: KernelFactory) {
    this.job = job;
    this.#kernels = kernels?.suits(job) ? kernels : undefined;
  }

  /** Where each value came from, if the settings ask for that. */
  get origins(): Origins | undefined {
    return this.job.originTracker?.origins;
  }

  fold(tape: Tape, line: number): void {
    if (this.#kernelAfter(tape.wordCount * 4)?.fold(tape, line)) return;
    this.report(this.foldSilently(tape, line), line);
  }

  /** Counts one instruction and prints its changes, which need not have been made by the rule. */
  report(changes: Changes, line: number): void {
    const { tally, printers } = this.job;
    tally.accepted++;
    if (changes.length === 0) return;
    tally.patches++;
    tally.operations += changes.length;
    for (let i = 0; i < printers.length; i++) printers[i]!.print(changes, line);
  }

  /** Folds without printing or counting. The changes are valid until the tree is next changed. */
  foldSilently(tape: Tape, line: number): Changes {
    const { keyReport, originTracker, rule } = this.job;
    keyReport?.beginInstruction(line);
    return originTracker ? originTracker.fold(rule, tape, line) : rule.fold(tape);
  }

  /**
   * Lets the kernel fold the lines that it can, moves `cursor` past them, and returns how many held
   * an instruction. It stops once it has printed, or removed from the tree, `budget` bytes.
   */
  foldLines(lines: ByteBuffer, cursor: LineCursor, marker?: LineMarker, budget = Infinity): number {
    if (cursor.at === cursor.end) return 0;
    if (this.#linesToSkip > 0) {
      this.#linesToSkip--;
      return 0;
    }
    const compiled = this.#kernelAfter(cursor.at === 0 ? cursor.end : 0);
    if (!compiled) return 0;
    const count = compiled.foldLines(lines, cursor, marker, budget);
    this.#misses = count > 0 || cursor.at === cursor.end ? 0 : this.#misses + 1;
    this.#linesToSkip = Math.min(this.#misses >> 2, MAX_LINES_TO_SKIP);
    return count;
  }

  /** Makes a kernel once enough input has gone by, and a larger one when the tree outgrows it. */
  #kernelAfter(newBytes: number): CompiledRule | undefined {
    const [kernels, compiled] = [this.#kernels, this.#compiled];
    if (!kernels) return undefined;
    if (compiled?.isTakenOver) return this.#compiled = undefined;
    const isDue = compiled
      ? !compiled.hasRoom
      : !this.#hasAskedForKernel && (this.#bytesSeen += newBytes) >= kernels.warmUpBytes;
    if (!isDue) return compiled;
    this.#hasAskedForKernel = true;
    return this.#compiled = kernels.create(this.job);
  }
}
