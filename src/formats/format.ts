import type { LineReader } from "../input/lines.ts";
import type { Pipeline } from "../pipeline/pipeline.ts";
import type { InstructionSink } from "../readers/instruction_sink.ts";

/**
 * A file format other than instructions. It makes the reader for one source, which writes each
 * document to a tape as the parser would write its JSON, and gives that to `pipeline.steps(sink)`.
 */
export type Format = (pipeline: Pipeline, sink: InstructionSink) => LineReader;
