import { KernelFactory } from "../engine/kernel_factory.ts";
import type { Settings } from "../options/settings.ts";
import * as outputs from "../patch/outputs.ts";
import * as arrays from "../pipeline/array_module.ts";
import type { Modules } from "../pipeline/modules.ts";
import { type Pipeline, pipelineFor } from "../pipeline/pipeline.ts";
import * as logs from "../readers/logs/log_input.ts";
import * as steps from "../records/steps.ts";

/** The library's calls cannot wait for a module to load, so it has them all from the start. */
const MODULES: Required<Modules> = { logs, steps, arrays, outputs };
const SHARED_KERNELS = new KernelFactory();

/** Under this key, a test gives a stream a `KernelFactory` of its own. */
export const KERNELS: unique symbol = Symbol("kernels");

export function libraryPipeline(
  settings: Settings,
  kernels: KernelFactory = SHARED_KERNELS,
): Pipeline {
  return pipelineFor(settings, MODULES, kernels);
}
