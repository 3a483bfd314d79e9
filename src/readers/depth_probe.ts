import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { asFault, type Fault } from "../rejection.ts";
import { BracketCounter } from "./bracket_counter.ts";

/** A line is first probed at this length, and again each time it has doubled. */
export const FIRST_PROBE = 65_536;
/** Close to where the line is cut, the parser sees tokens that are not whole. */
const MARGIN = 512;

/**
 * Finds out whether a line whose end has not arrived is already too deep, so that it need not be
 * held. A cheap count decides whether to ask; the parser, run by `parse`, gives the answer.
 */
export function probeDepth(
  partial: ByteBuffer,
  start: number,
  maxDepth: number,
  parse: () => unknown,
): Fault | undefined {
  if (partial.length - start <= maxDepth) return;
  const brackets = new BracketCounter(0);
  brackets.count(partial.bytes, start, partial.length);
  if (brackets.deepest <= maxDepth) return;
  try {
    parse();
  } catch (error) {
    const fault = asFault(error);
    if (fault.problem.code === "max-depth" && fault.offset < partial.length - MARGIN) return fault;
  }
}
