import type { LineReader } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import type { Settings } from "../options.ts";
import { InstructionReader } from "./instruction_reader.ts";
import type { InstructionSink } from "./instruction_sink.ts";
import { KEYWORD_MARKER, textMarker } from "./log_markers.ts";
import { LogReader } from "./log_reader.ts";

export function readerFor(settings: Settings, sink: InstructionSink): LineReader {
  const marker = settings.after ? textMarker(settings.after) : settings.logs && KEYWORD_MARKER;
  return marker ? new LogReader(settings, sink, marker) : new InstructionReader(settings, sink);
}

/** Connects the stages from raw chunks to parsed instructions, for one source. */
export function instructionInput(settings: Settings, sink: InstructionSink): TextInput {
  return new TextInput(readerFor(settings, sink), settings.encoding);
}
