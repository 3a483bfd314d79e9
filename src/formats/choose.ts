/** Decides which files a folder stands for, and in which format a source is read. */

import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { detectEncoding } from "../input/detect_encoding.ts";
import { transcoderFor } from "../input/transcoders.ts";
import type { Settings } from "../options/settings.ts";
import type { Rejection } from "../rejection.ts";

export type FormatName = "yaml" | "toml" | "json5";

const LONG_HEAD = 524_288;
/** A longer first line would not fit in a string. */
const MAX_HEAD = 2 ** 27;

const FORMAT_ENDING = /\.(yaml|yml|toml|json5)(?:\.gz)?$/i;
const LAYER_NAME = /^[^.].*\.(?:json[c5l]?|ndjson|ya?ml|toml|rb)$/is;

const BLANK_OR_COMMENT = /\s+|(?:#|\/\/)[^\n\r]*|\/\*[^]*?(?:\*\/|$)|=begin[^]*?(?:\n=end.*|$)/y;
const STRING_OR_COMMENT = /("[^"\\]*(?:\\.[^"\\]*)*"?)|\/\*.*?(?:\*\/|$)|(?:\/\/|#).*/gs;

const STRAY_LINE = "expected `populate`";
const YAML_LINE = /^\s*(?:---|%YAML |- |(?:[\w./-]+|"[^"]*"|'[^']*'):(?: |$))/;
const TOML_LINE = /^\s*(?:\[[\w."' -]+\]\s*(?:#|$)|[\w."'-]+\s*=(?![>=]))/;
const TOML_TABLE_ARRAY = /^\s*\[\[[a-z_][\w.-]*\]\]\s*(?:#|$)/i;

/** The names among a folder's entries that are layers, in the order of their bytes. */
export function layerFiles(names: string[]): string[] {
  const encoder = new TextEncoder();
  return names.filter((name) => LAYER_NAME.test(name))
    .map((name) => ({ name, bytes: encoder.encode(name) }))
    .sort((a, b) => compareBytes(a.bytes, b.bytes))
    .map(({ name }) => name);
}

/** The notice for a folder in which `layerFiles` finds nothing. */
export function noLayersIn(folder: string): string {
  return `the folder ${folder} has no file with an ending of JSON, YAML, TOML or Ruby`;
}

function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const at = a.findIndex((byte, i) => byte !== b[i]);
  return at < 0 ? a.length - b.length : a[at]! - (b[at] ?? -1);
}

/** Whether the settings allow any format but instructions. Logs and followed files have none. */
export function takesFormats({ scan, logs, after, follow, resume, sender }: Settings): boolean {
  return !(scan || logs || follow || resume) && after === undefined && sender === undefined;
}

/** The format that the ending of `path` names, if the settings go by endings. */
function formatByEnding(path: string, settings: Settings): FormatName | undefined {
  if (settings.format !== undefined || !takesFormats(settings)) return;
  const ending = FORMAT_ENDING.exec(path)?.[1]?.toLowerCase();
  return ending === "yml" ? "yaml" : ending as FormatName | undefined;
}

/**
 * The format of a source, or `undefined` for instructions. `head` is the start of the source, after
 * unzipping, and must include its first line that is not a comment.
 */
export function formatFor(
  path: string,
  head: Uint8Array,
  settings: Settings,
): FormatName | undefined {
  if (settings.format) return settings.format === "instructions" ? undefined : settings.format;
  const format = formatByEnding(path, settings);
  if (!format) return;
  const { text } = firstLine(head, settings);
  return isInstruction(text) || isJsonObject(text) ? undefined : format;
}

/** The first line of `head` that is not blank or a comment, and whether its end is in `head`. */
export function firstLine(head: Uint8Array, settings: Settings): { text: string; ends: boolean } {
  const transcode = transcoderFor(detectEncoding(head, true, settings.encoding)!);
  const all = transcode ? transcode(head, true) : new TextDecoder().decode(head);
  let start = BLANK_OR_COMMENT.lastIndex = 0;
  while (BLANK_OR_COMMENT.test(all)) start = BLANK_OR_COMMENT.lastIndex;
  const rest = all.slice(start);
  const end = rest.search(/[\n\r]/);
  return { text: end < 0 ? rest : rest.slice(0, end), ends: end >= 0 };
}

/** The word needs an argument after it. In `populate: 1` and `populate = 1` it is a key. */
function isInstruction(line: string): boolean {
  return /^populate(?:\s*[({["'\\]|\s+(?::\S|[\p{L}_%#/])|\s*$)/u.test(line);
}

function isJsonObject(line: string): boolean {
  if (!line.startsWith("{")) return false;
  try {
    JSON.parse(line.replace(STRING_OR_COMMENT, "$1"));
    return true;
  } catch {
    return false;
  }
}

/** The format that a line seems to be in, if it was rejected for being no instruction. */
export function likelyFormat({ reason, excerpt }: Rejection): FormatName | undefined {
  if (TOML_TABLE_ARRAY.test(excerpt)) return "toml";
  if (!reason.startsWith(STRAY_LINE)) return;
  return YAML_LINE.test(excerpt) ? "yaml" : TOML_LINE.test(excerpt) ? "toml" : undefined;
}

/** Joins the first chunks of a file where `formatFor` needs all of its first line. */
export function withFirstLine(
  path: string,
  chunks: AsyncGenerator<Uint8Array>,
  settings: Settings,
): AsyncGenerator<Uint8Array> {
  return formatByEnding(path, settings) ? joinFirstLine(chunks, settings) : chunks;
}

async function* joinFirstLine(
  chunks: AsyncGenerator<Uint8Array>,
  settings: Settings,
): AsyncGenerator<Uint8Array> {
  let head: ByteBuffer | undefined = new ByteBuffer();
  let searched = 0;
  for await (const chunk of chunks) {
    if (!head) {
      yield chunk;
      continue;
    }
    head.pushBytes(chunk);
    // A long head is searched again only when it has doubled, which keeps the time linear.
    if (head.length > LONG_HEAD && head.length < searched * 2) continue;
    searched = head.length;
    const { ends } = firstLine(head.bytes.subarray(0, searched), settings);
    if (!ends && searched < MAX_HEAD) continue;
    yield head.take();
    head = undefined;
  }
  if (head) yield head.take();
}
