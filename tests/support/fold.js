import { strictEqual } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { PatchLineStream, stringify } from "../../mod.ts";
import { KernelFactory } from "../../src/engine/kernel_factory.ts";
import { LIMITS } from "../../src/engine/limits.ts";
import { KERNELS } from "../../src/library/library_pipeline.ts";
import { PATH_ALLOWANCE } from "../../src/rule/collapse_changes.ts";
import { LARGE_SOURCE } from "../../src/wasm/kernel.ts";

export const utf8 = (text) => new TextEncoder().encode(text);
/** One byte for each character, for input that is not UTF-8. */
export const latin1 = (text) => Buffer.from(text, "latin1");
export const utf16le = (text) => Buffer.from(text, "utf16le");
export const utf16be = (text) => utf16le(text).swap16();
export const jsonLines = (text) => text.split("\n").filter(Boolean).map((line) => JSON.parse(line));

export function utf32le(text) {
  return Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
}

export function cutAt(input, positions) {
  const cuts = [0, ...positions.map((at) => at % (input.length + 1)).sort((a, b) => a - b)];
  return cuts.map((at, i) => input.slice(at, cuts[i + 1]));
}

export function cutEvery(input, size) {
  const count = Math.ceil(input.length / size);
  return Array.from({ length: count }, (_, i) => input.slice(i * size, (i + 1) * size));
}

/** Writes every chunk from one buffer, which is overwritten as soon as the write has settled. */
async function writeReusing(writable, chunks) {
  const writer = writable.getWriter();
  const buffer = Buffer.alloc(chunks.reduce((most, { length }) => Math.max(most, length), 0));
  for (const chunk of chunks) {
    if (typeof chunk !== "string") buffer.set(chunk);
    await writer.write(typeof chunk === "string" ? chunk : buffer.subarray(0, chunk.length));
    buffer.fill("?");
  }
  await writer.close();
}

/** Folds a chunk or a list of chunks. Gives the output, the tree's JSON and the errors. */
export async function fold(input, options = {}) {
  const errors = [];
  const stream = new PatchLineStream({
    [KERNELS]: new KernelFactory(),
    ...options,
    onError: (error) => errors.push(error),
  });
  const [output] = await Promise.all([
    new Response(stream.readable).text(),
    writeReusing(stream.writable, Array.isArray(input) ? input : [input]),
  ]);
  return { output, tree: stringify(stream.tree), errors: errors.map(describe) };
}

function describe({ code, message, excerpt }) {
  return `${code} ${message} | ${excerpt}`;
}

/** Makes a kernel at once, and counts the instructions that it should have folded but did not. */
class WatchedKernels extends KernelFactory {
  missed = 0;

  constructor() {
    super({ ...LIMITS, firstWarmUp: 0 });
  }

  suits(job) {
    if (!super.suits(job)) return false;
    const fold = job.rule.fold.bind(job.rule);
    job.rule.fold = (tape) => {
      // The kernel may decline an instruction whose paths could add up to more than the allowance.
      if (tape.end * tape.longestPath <= PATH_ALLOWANCE) this.missed++;
      return fold(tape);
    };
    return true;
  }
}

/**
 * The same as `fold`, after a start that changes nothing but makes the parser use the kernel too. It
 * asserts that the kernel has done the folding, unless the options keep the kernel out.
 */
export async function foldInKernel(input, options = {}) {
  const kernels = new WatchedKernels();
  const nothing = options.logs ? "populate({})" : `${options.after ?? ""}{}`;
  const hasRecordKeys = (options.key || options.under) && !options.take;
  const result = await fold([
    `${hasRecordKeys ? "" : nothing}\x1e${" ".repeat(LARGE_SOURCE)}\x1e`,
    ...Array.isArray(input) ? input : [input],
  ], { ...options, [KERNELS]: kernels });
  strictEqual(kernels.missed, 0, "JavaScript folded instructions in place of the kernel");
  return result;
}
