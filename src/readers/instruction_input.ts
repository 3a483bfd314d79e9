import { ContainerLines } from "../input/container_lines.ts";
import type { LineReader } from "../input/lines.ts";
import { TextInput } from "../input/text_input.ts";
import type { Settings } from "../options.ts";
import { RecordFilter } from "../rule/record_filter.ts";
import { InstructionReader } from "./instruction_reader.ts";
import type { InstructionSink } from "./instruction_sink.ts";
import { KEYWORD_MARKER, textMarker } from "./log_markers.ts";
import { LogReader } from "./log_reader.ts";
import { ScanReader } from "./scan_reader.ts";

function filtered(filter: RecordFilter, sink: InstructionSink): InstructionSink {
  return {
    accept(tape, line) {
      filter.apply(tape);
      sink.accept(tape, line);
    },
    reject: (rejection) => sink.reject(rejection),
    notices: sink.notices,
  };
}

export function readerFor(settings: Settings, sink: InstructionSink): LineReader {
  const { after, logs, scan, maxBytes, key, ignore } = settings;
  if (key.length + ignore.length > 0) sink = filtered(new RecordFilter(settings), sink);
  if (!after && !logs && !scan) return new InstructionReader(settings, sink);
  const marker = after ? textMarker(after) : KEYWORD_MARKER;
  return new ContainerLines(
    () => scan ? new ScanReader(settings, sink) : new LogReader(settings, sink, marker),
    maxBytes,
  );
}

/** Connects the stages from raw chunks to parsed instructions, for one source. */
export function instructionInput(settings: Settings, sink: InstructionSink): TextInput {
  return new TextInput(readerFor(settings, sink), settings.encoding);
}
