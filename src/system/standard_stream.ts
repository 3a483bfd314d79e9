import { LF } from "../bytes/ascii.ts";
import { slices } from "../input/text_input.ts";
import { concat } from "../input/transcoders.ts";
import { unicodeEscape } from "../printable.ts";
import type { Input, Output } from "./environment.ts";
import { explain, Failure, Stop } from "./failure.ts";

/**
 * Finding out whether a stream is a file takes tens of milliseconds, so it is done only after this many
 * writes were split. By then the kernel is being optimised on another thread, which hides part of it.
 */
const CUTS_BEFORE_ASKING = 100;

/** POSIX: a pipe takes a write of up to this size whole or not at all. macOS promises less. */
const ATOMIC_WRITE = Deno.build.os === "darwin" ? 512 : 4096;
const encoder = new TextEncoder();
const neverSignalled = new Int32Array(new SharedArrayBuffer(4));

/** Escapes the controls that JSON lets through and terminals obey. They can only be in strings. */
function* escapeControls(json: Iterable<Uint8Array>): Generator<Uint8Array> {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  const escape = (control: string): string => unicodeEscape(control.charCodeAt(0));
  for (const chunk of json) {
    for (const slice of slices(chunk)) {
      const text = decoder.decode(slice, { stream: true });
      yield encoder.encode(text.replace(/[\x7f-\x9f\p{Bidi_Control}]/gu, escape));
    }
  }
}

/**
 * Stdout or stderr, written so that every byte arrives once, however slow the reader is.
 *
 * Deno's stdout keeps a line buffer. When a non-blocking pipe takes part of a write that holds a
 * line end, Deno throws `WouldBlock` without telling how much went, and a retry repeats it. So
 * every write is either atomic, or long and free of line ends, unless the stream is a regular file.
 */
export class StandardStream {
  readonly isTerminal: boolean;
  readonly #stream: Output;
  #held: Uint8Array = new Uint8Array();
  #cuts = 0;
  #isFile = false;

  constructor(stream: Output) {
    this.#stream = stream;
    this.isTerminal = stream.isTerminal();
  }

  writeText(text: string): void {
    this.#write(encoder.encode(text), true);
  }

  /**
   * Writes JSON to stdout, and throws `Stop` if the reader has gone away. The last few bytes may wait
   * for a call that ends in a line end.
   */
  writeJson(chunks: Iterable<Uint8Array>): void {
    try {
      for (const chunk of this.isTerminal ? escapeControls(chunks) : chunks) {
        this.#held = this.#write(concat(this.#held, chunk), false).slice();
      }
    } catch (error) {
      const { BrokenPipe, ConnectionReset } = Deno.errors;
      if (error instanceof BrokenPipe || error instanceof ConnectionReset) throw new Stop();
      throw new Failure(`cannot write to stdout: ${explain(error)}`);
    }
  }

  /** Returns the end of `bytes` if that is too short to be written safely, and is not the last. */
  #write(bytes: Uint8Array, isLast: boolean): Uint8Array {
    while (bytes.length > 0) {
      let size = this.#isFile
        ? bytes.length
        : bytes.lastIndexOf(LF, ATOMIC_WRITE - 1) + 1 || bytes.indexOf(LF);
      if (size < 0 && bytes.length < ATOMIC_WRITE && !isLast) break;
      if (size < 0) size = bytes.length;
      if (size < bytes.length && ++this.#cuts === CUTS_BEFORE_ASKING) this.#askWhetherFile();
      bytes = bytes.subarray(this.#writeSome(bytes.subarray(0, size)));
    }
    return bytes;
  }

  #askWhetherFile(): void {
    this.#isFile = standardFileSize(this.#stream) >= 0;
  }

  #writeSome(piece: Uint8Array): number {
    for (let pause = 0.1;; pause = Math.min(pause * 2, 20)) {
      try {
        return this.#stream.writeSync(piece);
      } catch (error) {
        if (!isRetryable(error)) throw error;
        Atomics.wait(neverSignalled, 0, 0, pause);
      }
    }
  }
}

/** The size of stdin, stdout or stderr, or NaN unless it is a regular file. */
export function standardFileSize(stream: Input | Output): number {
  const descriptor = [Deno.stdin, Deno.stdout, Deno.stderr].findIndex((it) => it === stream);
  try {
    // Loaded only now, because it takes as long as starting Deno does.
    const stats = globalThis.process.getBuiltinModule("node:fs").fstatSync(descriptor);
    return stats.isFile() ? stats.size : NaN;
  } catch {
    return NaN;
  }
}

export function isRetryable(error: unknown): boolean {
  return error instanceof Error && (error.name === "WouldBlock" || error.name === "Interrupted");
}
