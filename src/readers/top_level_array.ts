import { unexpected } from "../parser/faults.ts";
import { looksLikeOperation } from "../patch/operations.ts";
import { Fault, type Place, type Problem, type Rejection } from "../rejection.ts";
import { ROOT_TOKEN, type Tape } from "../tape/tape.ts";

const UNFINISHED: Problem = {
  code: "unfinished",
  reason: "unfinished: the JSON array ends without its closing `]`",
};
const PATCH: Problem = {
  code: "syntax",
  reason: "this array is a JSON Patch, not a list of instructions",
  hint: "saved patches are read by --from",
};

/** An array whose items are an instruction each. */
export class TopLevelArray {
  readonly #begun: Place;
  #contents: "unknown" | "items" | "patch" = "unknown";
  /** How far the last item was indented, if it started its line. */
  indent = 0;

  constructor(begun: Place) {
    this.#begun = begun;
  }

  /** A JSON Patch is rejected once, and the rest of it is skipped silently. */
  get isRefused(): boolean {
    return this.#contents === "patch";
  }

  get unfinished(): Rejection {
    return { ...UNFINISHED, ...this.#begun };
  }

  /** Checks an item before it is folded. Returns the rejection if it starts a JSON Patch. */
  check(tape: Tape): Rejection | undefined {
    if (this.#contents !== "unknown") return;
    this.#contents = looksLikeOperation(tape, tape.first(ROOT_TOKEN)) ? "patch" : "items";
    return this.isRefused ? { ...PATCH, ...this.#begun } : undefined;
  }

  /** The fault for an item at `at` that is not a hash. */
  badItem(bytes: Uint8Array, at: number): Fault {
    if (this.#contents === "unknown") this.#contents = "items";
    const { problem, offset } = unexpected(bytes, at, "an object as the array's item", "");
    const code = problem.code === "syntax" ? "argument" : problem.code;
    return new Fault({ ...problem, code }, offset);
  }
}
