import type { LineReader } from "../../input/lines.ts";
import type { Settings } from "../../options/settings.ts";
import type { InstructionSink } from "../instruction_sink.ts";
import { ContainerLines } from "./container_lines.ts";
import { LogReader } from "./log_reader.ts";
import { ScanReader } from "./scan_reader.ts";

/** Creates the reader for `--logs`, `--after` or `--scan`. This is the folder's entry point. */
export function logReaderFor(settings: Settings, sink: InstructionSink): LineReader {
  const Reader = settings.scan ? ScanReader : LogReader;
  return new ContainerLines(() => new Reader(settings, sink), settings.maxBytes);
}
