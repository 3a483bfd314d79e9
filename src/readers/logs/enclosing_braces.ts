import { CLOSE_BRACE } from "../../bytes/ascii.ts";
import { IntStack } from "../../bytes/int_stack.ts";
import type { CurrentLine } from "../current_line.ts";
import { BraceWalk, skipText } from "./brace_walk.ts";

/**
 * The braces in one line that start no hash, as in Java's `{id=7, body={"a":1}}`. They enclose a
 * hash only if they close, so that takes a look ahead. A look either ends where they close, which
 * is where reading goes on, or answers for the rest of the line. That keeps the cost linear.
 */
export class EnclosingBraces {
  /** How far to look, and so how much of a line may have to be held. */
  readonly #reach: number;
  /** How many are open where reading has got to. */
  depth = 0;
  /** How many `}` have closed none of them. */
  strays = 0;
  /**
   * The groups of hashes ahead that stand in the same braces: where the first hash starts, how many
   * braces around it stay open, and where the last of the others closes, or 0 if none does.
   */
  readonly #starts = new IntStack();
  readonly #depths = new IntStack();
  readonly #ends = new IntStack();
  /** How many groups lie behind, and whether they are known up to the line's end. */
  #passed = 0;
  #hasSeenAll = false;
  #lastStrayEnd: number | undefined;

  constructor(reach: number) {
    this.#reach = reach;
  }

  endLine(): void {
    this.depth = this.strays = 0;
    this.#hasSeenAll = false;
    this.#lastStrayEnd = undefined;
  }

  /** Counts the text up to a `{`. Returns where it stopped, which is past `end` if a string is. */
  passText(bytes: Uint8Array, at: number, end: number): number {
    for (; at < end; at = skipText(bytes, at)) {
      if (bytes[at] !== CLOSE_BRACE) continue;
      if (this.depth > 0) this.depth--;
      else this.strays++;
    }
    return at;
  }

  /** Where the outermost braces around the hash at `hash` close. */
  findEnd(line: CurrentLine, hash: number): number | "not enclosed" | "out of sight" {
    if (this.depth === 0) return "not enclosed";
    if (!this.#hasSeenAll && !this.#lookAhead(line, hash)) return "out of sight";
    for (; this.#passed < this.#ends.length; this.#passed++) {
      const end = this.#ends.get(this.#passed) >>> 0;
      if (end <= hash) continue;
      if (this.#starts.get(this.#passed) >>> 0 > hash) break;
      this.depth = this.#depths.get(this.#passed);
      return end;
    }
    return "not enclosed";
  }

  /**
   * Damage can make a hash seem to end early, at `at`. Its true end is then the last `}` that
   * closes nothing. The rest of the line must have arrived.
   */
  findEndOfDamaged(line: CurrentLine, at: number): number {
    if (this.#lastStrayEnd === undefined) {
      this.#lastStrayEnd = at;
      const walk = new BraceWalk(line, at, Infinity);
      for (let depth = 0, mark; (mark = walk.next()) !== "line end";) {
        if (mark === "open") depth++;
        else if (mark === "close" && depth > 0) depth--;
        else if (mark === "close") this.#lastStrayEnd = walk.end;
      }
    }
    return Math.max(at, this.#lastStrayEnd);
  }

  /** Finds the groups, and returns whether enough of the line was in sight. */
  #lookAhead(line: CurrentLine, hash: number): boolean {
    const walk = new BraceWalk(line, hash, this.#reach);
    const [starts, depths, ends] = [this.#starts, this.#depths, this.#ends];
    this.#passed = 0;
    starts.length = depths.length = ends.length = 0;
    for (let depth = this.depth; depth > 0;) {
      const mark = walk.next();
      if (mark === "out of sight") return false;
      if (mark === "line end") return this.#hasSeenAll = true;
      if (mark === "open") {
        depth++;
      } else if (mark === "close") {
        let first = depths.length;
        for (depth--; first > 0 && depths.get(first - 1) > depth;) first--;
        if (first === depths.length) continue;
        starts.length = depths.length = ends.length = first + 1;
        depths.set(first, depth);
        ends.set(first, walk.end);
      } else if (depths.length === 0 || depths.get(depths.length - 1) !== depth) {
        starts.push(walk.start);
        depths.push(depth);
        ends.push(0);
      }
    }
    return true;
  }
}
