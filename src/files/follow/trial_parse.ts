/** Finds out by parsing whether a file continues the unfinished text of the file before it. */

import { CR, LF } from "../../bytes/ascii.ts";
import { detectEncoding } from "../../input/detect_encoding.ts";
import type { LineReader } from "../../input/lines.ts";
import { TextInput } from "../../input/text_input.ts";
import { DEFAULTS } from "../../options/settings.ts";
import { type Pipeline, pipelineFor } from "../../pipeline/pipeline.ts";
import { Notices } from "../../records/notices.ts";
import { unitWidth } from "./file_cursor.ts";

/** Parses bytes only to count the instructions and the errors in them. */
class TrialParse {
  readonly reader: LineReader;
  readonly input: TextInput;
  found = 0;
  errors = 0;

  constructor(pipeline: Pipeline, encoding?: string) {
    const notices = new Notices(() => {}, pipeline.settings);
    notices.countUnparsed = () => void this.errors++;
    notices.countWithoutRecord = () => void this.found++;
    this.reader = pipeline.reader({
      accept: () => void this.found++,
      reject: () => void this.errors++,
      notices,
    });
    this.input = new TextInput(this.reader, pipeline.settings.encoding, { line: 1, encoding });
  }

  /** Parses these bytes, and then resets the counts. */
  after(bytes: Uint8Array): this {
    this.input.write(bytes);
    this.found = this.errors = 0;
    return this;
  }

  get isOpen(): boolean {
    return !this.input.isBetweenInstructions;
  }

  /** Whether there was no error, and an instruction has been found or begun. */
  get isValid(): boolean {
    return this.errors === 0 && (this.found > 0 || this.isOpen);
  }
}

/** The text at the end of a file that is not yet a whole line or instruction. */
export interface OpenText {
  bytes: Uint8Array;
  encoding: string | undefined;
}

export function hasLineEnd(head: Uint8Array): boolean {
  return head.includes(LF) || head.includes(CR);
}

export function countLines({ bytes, encoding }: OpenText, pipeline: Pipeline): number {
  return new TrialParse(pipeline, encoding).after(bytes).input.lines.linesRead;
}

/** Whether the next file, which starts with `head`, continues the unfinished text. */
export function continuesIn(open: OpenText, head: Uint8Array, pipeline: Pipeline): boolean {
  const { bytes, encoding } = open;
  if (bytes.length % unitWidth(encoding) !== 0) return false;
  const joined = new TrialParse(pipeline, encoding).after(bytes);
  const { reader, input } = joined;
  if (reader.ignoring === "all") return false;
  if (reader.awaitsPiece && input.lines.isMidLine !== reader.mayBePiece!(head)) return true;
  const alone = new TrialParse(pipeline, detectEncoding(head, true, pipeline.settings.encoding));
  // In UTF-16LE and UTF-32LE, zeros complete a line feed.
  const padding = encoding?.endsWith("le") ? unitWidth(encoding) - 1 : 0;
  for (let at = 0; at < head.length && joined.isOpen && joined.errors === 0;) {
    const line = head.subarray(at, at = (head.indexOf(LF, at) + 1 || head.length) + padding);
    joined.input.write(line);
    alone.input.write(line);
  }
  if (!joined.isValid) return false;
  // A head without a line end is the whole file, which therefore has no instruction of its own yet.
  if (!alone.isValid || !hasLineEnd(head)) return true;
  // With --scan, the second half of a split hash can look like text that contains whole hashes.
  if (!pipeline.settings.scan || joined.isOpen) return false;
  const before = new TrialParse(pipeline, encoding).after(bytes);
  before.input.end();
  return !before.isValid;
}

/** Whether these bytes are one JSON object or array, which no more bytes can change. */
export function isDocument(bytes: Uint8Array, encoding = "utf-8"): boolean {
  let text = "";
  try {
    text = new TextDecoder(encoding).decode(bytes);
    return typeof JSON.parse(text) === "object";
  } catch {
    return /(^|\s)\/[/*]/.test(text) && isOneInstruction(text);
  }
}

/** Checks JSON with comments, which `JSON.parse` cannot read. */
function isOneInstruction(text: string): boolean {
  const trial = new TrialParse(pipelineFor(DEFAULTS, {}));
  trial.input.write(text);
  trial.input.end();
  return trial.found === 1 && trial.errors === 0;
}
