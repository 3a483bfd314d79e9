/** The two forms in which container runtimes store what a program prints. */

import { hasText, isDigit, OPEN_BRACE, SPACE } from "../../bytes/ascii.ts";
import { isLineEnd } from "../../input/lines.ts";

/** Enough of a line to tell its form. */
export const CONTAINER_HEAD = 64;

const TIME_LENGTH = "2031-04-05T06:07:08Z".length;
const DOCKER_KEYS = ["log", "stream", "time", "attrs"];
const decoder = new TextDecoder("utf-8", { fatal: true });

export type StreamName = "stdout" | "stderr";

/** Where the `P` or `F` is, if the line starts as CRI's do: `TIME stdout F `. Otherwise -1. */
export function findCriTag(bytes: Uint8Array, start: number): number {
  if (!isDigit(bytes[start]!) || !hasText(bytes, start + "2031-04-05".length, "T")) return -1;
  let at = start;
  while (at < start + CONTAINER_HEAD - 16 && bytes[at]! > SPACE) at++;
  if (at < start + TIME_LENGTH) return -1;
  if (!hasText(bytes, at, " stdout ") && !hasText(bytes, at, " stderr ")) return -1;
  const tag = at + " stdout ".length;
  const isTag = hasText(bytes, tag, "F") || hasText(bytes, tag, "P");
  return isTag && (bytes[tag + 1] === SPACE || isLineEnd(bytes[tag + 1]!)) ? tag : -1;
}

export function criStream(bytes: Uint8Array, tag: number): StreamName {
  return hasText(bytes, tag - "out ".length, "out") ? "stdout" : "stderr";
}

/** Where the program's own text starts. */
export function skipCriPrefix(bytes: Uint8Array, start: number): number {
  const tag = findCriTag(bytes, start);
  return tag < 0 ? start : bytes[tag + 1] === SPACE ? tag + 2 : tag + 1;
}

export function mayBeDockerLine(bytes: Uint8Array, start: number): boolean {
  return bytes[start] === OPEN_BRACE && hasText(bytes, start + 1, '"log":');
}

/** Decodes a line of Docker's json-file log. The text lacks a line end if Docker has split it. */
export function unwrapDockerLine(
  line: Uint8Array,
): { log: string; stream: StreamName } | undefined {
  try {
    const record = JSON.parse(decoder.decode(line));
    const isDockers = typeof record.log === "string" &&
      (record.stream === "stdout" || record.stream === "stderr") &&
      Object.keys(record).every((key) => DOCKER_KEYS.includes(key));
    return isDockers ? record : undefined;
  } catch {
    return undefined;
  }
}
