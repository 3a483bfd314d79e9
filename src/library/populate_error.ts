import { CapacityError } from "../bytes/allocate.ts";
import { printable } from "../printable.ts";
import { Fault, type PopulateErrorCode, type Problem, type Rejection } from "../rejection.ts";

/**
 * The error for input that was refused. The tree is as it was before the input, unless the code is
 * `capacity`.
 *
 * @example Find the place of a syntax error
 * ```ts
 * import { throws } from "node:assert/strict";
 * import { OptionsTree, PopulateError } from "@populate/populate";
 *
 * const fold = () => new OptionsTree().fold("populate :a => oops");
 * throws(fold, PopulateError);
 * throws(fold, { code: "syntax", line: 1, column: 16 });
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
  /** The layer at fault, as `originOf` would name it. Only `loadLayers` gives one. */
  declare readonly source?: string;

  /**
   * Makes an error. The library makes its own, so this is mainly of use in tests.
   *
   * @param code The kind of fault.
   * @param message What is wrong. The line and column are put before it.
   * @param place Where the fault is, if the input was text.
   */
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

export function rejectionError(rejection: Problem | Rejection): PopulateError {
  const { code, reason, hint } = rejection;
  const place = "line" in rejection ? rejection : undefined;
  return new PopulateError(code, hint ? `${reason} (${hint})` : reason, place);
}

export function throwRejection(rejection: Rejection): never {
  throw rejectionError(rejection);
}

/** Throws for text that the library wrote itself, where a position would not help the caller. */
export function throwWithoutPlace({ code, reason }: Rejection): never {
  throw new PopulateError(code, reason);
}

/** Turns an internal error into a `PopulateError`, and returns any other error unchanged. */
export function publicError(error: unknown): unknown {
  if (error instanceof Fault) return new PopulateError(error.problem.code, error.problem.reason);
  return error instanceof CapacityError ? new PopulateError("capacity", error.message) : error;
}

/** Names the layer that an error is about, also at the start of its message. */
export function inSource(source: string, error: PopulateError): PopulateError {
  const before = error.message;
  const message = `${printable(source)}:${error.line > 0 ? "" : " "}${before}`;
  return Object.assign(error, {
    source,
    message,
    stack: error.stack?.replace(before, () => message),
  });
}
