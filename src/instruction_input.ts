import { TextInput } from "./input/text_input.ts";
import type { Settings } from "./options.ts";
import { InstructionReader } from "./syntax/instruction_reader.ts";
import type { InstructionSink } from "./syntax/instruction_sink.ts";
import { KEYWORD_MARKER, textMarker } from "./syntax/log_markers.ts";
import { LogReader } from "./syntax/log_reader.ts";

/** Connects the stages from raw chunks to parsed instructions, for one source. */
export function instructionInput(settings: Settings, sink: InstructionSink): TextInput {
  const marker = settings.after ? textMarker(settings.after) : settings.logs && KEYWORD_MARKER;
  const reader = marker
    ? new LogReader(settings, sink, marker)
    : new InstructionReader(settings, sink);
  return new TextInput(reader, settings.encoding);
}
