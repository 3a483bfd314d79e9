import type { Unwrapper } from "../envelope/unwrapper.ts";
import type { LineReader } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import { needsUnwrapper, type Settings } from "../options.ts";
import { Part } from "../part.ts";
import { InstructionReader } from "./instruction_reader.ts";
import type { InstructionSink } from "./instruction_sink.ts";

export const ENVELOPES = new Part(() => import("../envelope/unwrapper.ts"), needsUnwrapper);
export const LOGS = new Part(
  () => import("./logs/log_input.ts"),
  ({ after, logs, scan }) => after !== undefined || logs || scan,
);

function unwrapping(unwrapper: Unwrapper, sink: InstructionSink): InstructionSink {
  return {
    accept(tape, line) {
      if (unwrapper.unwrap(tape)) sink.accept(tape, line);
    },
    // The engine unwraps the lines that it takes.
    acceptLines(lines, cursor, marker, counted) {
      if (!marker) sink.acceptLines?.(lines, cursor, marker, counted);
    },
    reject: (rejection) => sink.reject(rejection),
    notices: sink.notices,
  };
}

export function readerFor(settings: Settings, sink: InstructionSink): LineReader {
  const envelopes = ENVELOPES.for(settings);
  if (envelopes) sink = unwrapping(new envelopes.Unwrapper(settings, sink.notices), sink);
  return LOGS.for(settings)?.logReaderFor(settings, sink) ?? new InstructionReader(settings, sink);
}

/** Connects the stages from raw chunks to parsed instructions, for one source. */
export function instructionInput(settings: Settings, sink: InstructionSink): TextInput {
  return new TextInput(readerFor(settings, sink), settings.encoding);
}
