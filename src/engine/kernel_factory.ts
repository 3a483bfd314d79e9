import { kernelUseFor } from "../options/settings.ts";
import { ChangePrinter } from "../patch/change_printer.ts";
import { MERGE_MODES } from "../rule/merge_modes.ts";
import { Kernel } from "../wasm/kernel.ts";
import { FREE_START } from "../wasm/memory_map.ts";
import { CompiledRule } from "./compiled_rule.ts";
import type { Job } from "./job.ts";
import { bytesFor, type KernelLimits, kernelSizeFor, LIMITS } from "./limits.ts";

/** Makes the kernels that fold, for all the engines of one program. */
export class KernelFactory {
  readonly #limits: KernelLimits;
  readonly #module: WebAssembly.Module | undefined;
  #hasMadeKernel = false;

  /** Tests shrink the limits, or give another build of the kernel. */
  constructor(limits: KernelLimits = LIMITS, module?: WebAssembly.Module) {
    this.#limits = limits;
    this.#module = module;
  }

  /** The bytes of input that an engine should see before it asks for a kernel. */
  get warmUpBytes(): number {
    return this.#hasMadeKernel ? this.#limits.laterWarmUp : this.#limits.firstWarmUp;
  }

  /** A kernel has one printer, of bytes, and takes an option only where the table says so. */
  suits({ settings, printers }: Job): boolean {
    return printers.length <= 1 && printers.every((it) => it instanceof ChangePrinter) &&
      kernelUseFor(settings) !== false;
  }

  /** Returns `undefined` if the tree is too large, or WebAssembly or memory is lacking. */
  create(job: Job): CompiledRule | undefined {
    this.#hasMadeKernel = true;
    const { takesSnapshots } = MERGE_MODES[job.settings.merge];
    const needs = { keepsOldValues: job.printers[0]?.needsOldValues ?? false, takesSnapshots };
    const size = kernelSizeFor(job.store, needs, this.#limits);
    const kernel = size && Kernel.create(bytesFor(size, needs) - FREE_START, this.#module);
    return kernel && new CompiledRule(kernel, job, size, needs, this.#limits);
  }
}
