import { KernelFactory } from "../engine/kernel_factory.ts";
import type { Settings } from "../options/settings.ts";
import * as origins from "../origins/tracker.ts";
import * as arrays from "../pipeline/array_module.ts";
import type { Modules } from "../pipeline/modules.ts";
import * as outputs from "../pipeline/outputs.ts";
import { type Pipeline, pipelineFor } from "../pipeline/pipeline.ts";
import * as logs from "../readers/logs/log_input.ts";
import * as steps from "../records/steps.ts";

/** The library's calls are synchronous, so all optional modules are imported statically. */
const MODULES: Required<Modules> = { logs, steps, arrays, outputs, origins };
const SHARED_KERNELS = new KernelFactory();

/** The key of a hidden option, by which a test gives a stream its own `KernelFactory`. */
export const KERNELS: unique symbol = Symbol("kernels");

export function libraryPipeline(
  settings: Settings,
  kernels: KernelFactory = SHARED_KERNELS,
): Pipeline {
  return pipelineFor(settings, MODULES, kernels);
}
