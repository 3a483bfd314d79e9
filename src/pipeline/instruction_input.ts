import type { LineReader } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import type { Settings } from "../options/settings.ts";
import { Part } from "../part.ts";
import { InstructionReader } from "../readers/instruction_reader.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";
import { TapeSteps } from "./tape_steps.ts";

export const LOGS = new Part(
  () => import("../readers/logs/log_input.ts"),
  ({ after, logs, scan }) => after !== undefined || logs || scan,
);

export function readerFor(settings: Settings, sink: InstructionSink): LineReader {
  sink = new TapeSteps(settings, sink);
  return LOGS.for(settings)?.logReaderFor(settings, sink) ?? new InstructionReader(settings, sink);
}

/** Connects the stages from raw chunks to parsed instructions, for one source. */
export function instructionInput(settings: Settings, sink: InstructionSink): TextInput {
  return new TextInput(readerFor(settings, sink), settings.encoding);
}
