import { Engine } from "../engine/engine.ts";
import type { Job } from "../engine/job.ts";
import type { KernelFactory } from "../engine/kernel_factory.ts";
import type { LineReader } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import { modulesFor, type Settings } from "../options/settings.ts";
import type { Printer } from "../patch/change_printer.ts";
import { PatchPrinter } from "../patch/patch_printer.ts";
import { InstructionReader } from "../readers/instruction_reader.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import { mergedHashesStep } from "../records/merged_hashes.ts";
import { ruleFor } from "../rule/rule_for.ts";
import type { Store } from "../tree/store.ts";
import type { Modules } from "./modules.ts";
import type { Output } from "./output.ts";
import { TapeSteps } from "./tape_steps.ts";

const PATCH_LINES: Output = {
  printer: (store, { invertible }) => new PatchPrinter(store, true, invertible),
};

/**
 * The steps that some settings call for, put together:
 *
 *     text → reader → tape → steps → a sink, which gives it to an engine → rule → tree → printers
 *
 * Whoever uses it supplies the sink, since each has its own way to wait, count and report.
 */
export interface Pipeline {
  readonly settings: Settings;
  readonly output: Output;
  /** For tapes that come from elsewhere than text. */
  steps(sink: InstructionSink): InstructionSink;
  reader(sink: InstructionSink): LineReader;
  /** For one source, as chunks of bytes or text. */
  input(sink: InstructionSink): TextInput;
  engine(
    store: Store,
    printers: readonly Printer[],
    observers?: Partial<Pick<Job, "notices" | "tally">>,
  ): Engine;
}

/** `available` must have the modules that the settings need. Without `kernels`, JavaScript folds all. */
export function pipelineFor(
  settings: Settings,
  available: Modules,
  kernels?: KernelFactory,
): Pipeline {
  const { logs, steps, arrays, outputs, origins }: Modules = Object.fromEntries(
    [...modulesFor(settings)].map((name) => [name, available[name]]),
  );
  const pipeline: Pipeline = {
    settings,
    output: settings.output === "patches" ? PATCH_LINES : outputs!.OUTPUTS[settings.output],
    steps(sink) {
      const { notices } = sink;
      const chosen = steps?.stepsFor(settings, notices) ?? [];
      return new TapeSteps(notices ? [...chosen, mergedHashesStep(notices)] : chosen, sink);
    },
    reader(sink) {
      const first = pipeline.steps(sink);
      return logs?.logReaderFor(settings, first) ?? new InstructionReader(settings, first);
    },
    input: (sink) => new TextInput(pipeline.reader(sink), settings.encoding),
    engine(store, printers, { notices, tally = { accepted: 0, patches: 0, operations: 0 } } = {}) {
      const keyReport = arrays && settings.itemKey.length > 0
        ? new arrays.KeyReport(store, notices, printers)
        : undefined;
      const keepsOldValues = printers.some(({ needsOldValues }) => needsOldValues);
      const rule = ruleFor(store, settings, keepsOldValues, arrays?.arrayEditorFor, keyReport);
      const originTracker = origins && new origins.OriginTracker(store, settings);
      const job = { store, settings, rule, printers, tally, notices, keyReport, originTracker };
      return new Engine(job, kernels);
    },
  };
  return pipeline;
}
