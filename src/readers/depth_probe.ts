import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import { asFault, type Fault } from "../rejection.ts";
import { Skimmer } from "./skimmer.ts";

/** A line is first probed at this length, and again each time it has doubled. */
export const FIRST_PROBE = 65_536;
/** Close to where the line is cut, the parser sees tokens that are not whole. */
const MARGIN = 512;

/**
 * Finds out whether a line whose end has not arrived is already too deep, so that it need not be
 * held. The cheap skim decides whether to ask; the parser, run by `parse`, gives the answer.
 */
export function probeDepth(
  partial: ByteBuffer,
  start: number,
  maxDepth: number,
  parse: () => unknown,
): Fault | undefined {
  if (partial.length - start <= maxDepth) return;
  const skimmer = new Skimmer(0);
  skimmer.skim(partial.bytes, start, partial.length);
  if (skimmer.deepest <= maxDepth) return;
  try {
    parse();
  } catch (error) {
    const fault = asFault(error);
    if (fault.problem.code === "max-depth" && fault.offset < partial.length - MARGIN) return fault;
  }
}
