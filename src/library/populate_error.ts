import { CapacityError } from "../bytes/allocate.ts";
import { Fault, type PopulateErrorCode, type Rejection } from "../rejection.ts";

/**
 * Input that was refused. The tree is as it was before, unless the code is `capacity`.
 *
 * ```ts
 * import { throws } from "node:assert/strict";
 * import { OptionsTree } from "@populate/populate";
 *
 * throws(() => new OptionsTree().fold("populate :a => oops"), {
 *   name: "PopulateError",
 *   code: "syntax",
 *   line: 1,
 *   column: 16,
 * });
 * ```
 */
export class PopulateError extends Error {
  /** Always `"PopulateError"`. */
  override readonly name = "PopulateError";
  /** The kind of fault. Codes stay as they are, while messages may be reworded. */
  readonly code: PopulateErrorCode;
  /** The line of the fault, from 1. It is 0 when the input was not text. */
  readonly line: number;
  /** The column of the fault in characters, from 1. It is 0 when the input was not text. */
  readonly column: number;
  /** The text around the fault, with control characters escaped. */
  readonly excerpt: string;

  /** Errors are made by the library; this is for tests that need one. */
  constructor(
    code: PopulateErrorCode,
    message: string,
    place?: { line: number; column: number; excerpt: string },
  ) {
    super(place ? `${place.line}:${place.column}: ${message}` : message);
    this.code = code;
    this.line = place?.line ?? 0;
    this.column = place?.column ?? 0;
    this.excerpt = place?.excerpt ?? "";
  }
}

export function rejectionError(rejection: Rejection): PopulateError {
  const { code, reason, hint } = rejection;
  return new PopulateError(code, hint ? `${reason} (${hint})` : reason, rejection);
}

export function throwRejection(rejection: Rejection): never {
  throw rejectionError(rejection);
}

/** For text that the library wrote itself, where a position would tell the caller nothing. */
export function throwWithoutPlace({ code, reason }: Rejection): never {
  throw new PopulateError(code, reason);
}

/** Turns the stages' own errors into the one that callers know. */
export function publicError(error: unknown): unknown {
  if (error instanceof Fault) return new PopulateError(error.problem.code, error.problem.reason);
  return error instanceof CapacityError ? new PopulateError("capacity", error.message) : error;
}
