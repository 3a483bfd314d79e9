/** Tells by parsing whether a file goes on with what the one before it left open. */

import { CR, LF } from "../../bytes/ascii.ts";
import { detectEncoding } from "../../input/detect_encoding.ts";
import type { LineReader } from "../../input/lines.ts";
import { TextInput } from "../../input/text_input.ts";
import { DEFAULTS } from "../../options/settings.ts";
import { type Pipeline, pipelineFor } from "../../pipeline/pipeline.ts";
import { Notices } from "../../records/notices.ts";
import { unitWidth } from "./file_cursor.ts";

/** Reads some bytes only to count what is found in them. */
class Trial {
  readonly reader: LineReader;
  readonly input: TextInput;
  found = 0;
  faults = 0;

  constructor(pipeline: Pipeline, encoding?: string) {
    const notices = new Notices(() => {}, pipeline.settings);
    notices.countUnparsed = () => void this.faults++;
    notices.countWithoutRecord = () => void this.found++;
    this.reader = pipeline.reader({
      accept: () => void this.found++,
      reject: () => void this.faults++,
      notices,
    });
    this.input = new TextInput(this.reader, pipeline.settings.encoding, { line: 1, encoding });
  }

  /** Counts anew from behind these bytes. */
  after(bytes: Uint8Array): this {
    this.input.write(bytes);
    this.found = this.faults = 0;
    return this;
  }

  get isOpen(): boolean {
    return !this.input.isBetweenInstructions;
  }

  /** Whether it has an instruction or is in the middle of one, and no fault. */
  get isSound(): boolean {
    return this.faults === 0 && (this.found > 0 || this.isOpen);
  }
}

export interface OpenPart {
  bytes: Uint8Array;
  encoding: string | undefined;
}

export function hasLineEnd(head: Uint8Array): boolean {
  return head.includes(LF) || head.includes(CR);
}

export function countLines({ bytes, encoding }: OpenPart, pipeline: Pipeline): number {
  return new Trial(pipeline, encoding).after(bytes).input.lines.linesRead;
}

/** `head` is the start of the next file. */
export function goesOnIn(open: OpenPart, head: Uint8Array, pipeline: Pipeline): boolean {
  const { bytes, encoding } = open;
  if (bytes.length % unitWidth(encoding) !== 0) return false;
  const joined = new Trial(pipeline, encoding).after(bytes);
  const { reader, input } = joined;
  if (reader.ignoring === "all") return false;
  if (reader.awaitsPiece && input.lines.isMidLine !== reader.mayBePiece!(head)) return true;
  const alone = new Trial(pipeline, detectEncoding(head, true, pipeline.settings.encoding));
  // In UTF-16LE and UTF-32LE, zeros complete a line feed.
  const padding = encoding?.endsWith("le") ? unitWidth(encoding) - 1 : 0;
  for (let at = 0; at < head.length && joined.isOpen && joined.faults === 0;) {
    const line = head.subarray(at, at = (head.indexOf(LF, at) + 1 || head.length) + padding);
    joined.input.write(line);
    alone.input.write(line);
  }
  if (!joined.isSound) return false;
  // A head that has no line end is all that its file has, and so no instruction yet.
  if (!alone.isSound || !hasLineEnd(head)) return true;
  // To --scan, the rest of a hash looks like text with hashes of its own.
  if (!pipeline.settings.scan || joined.isOpen) return false;
  const before = new Trial(pipeline, encoding).after(bytes);
  before.input.end();
  return !before.isSound;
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

/** For JSON with comments, which `JSON.parse` cannot read. */
function isOneInstruction(text: string): boolean {
  const trial = new Trial(pipelineFor(DEFAULTS, {}));
  trial.input.write(text);
  trial.input.end();
  return trial.found === 1 && trial.faults === 0;
}
