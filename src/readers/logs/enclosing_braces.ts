import { CLOSE_BRACE } from "../../bytes/ascii.ts";
import { IntStack } from "../../bytes/int_stack.ts";
import type { CurrentLine } from "../current_line.ts";
import { BraceWalk, skipText } from "./brace_walk.ts";

/**
 * Tracks the braces in one line that do not start a hash, as in Java's `{id=7, body={"a":1}}`. They
 * enclose a hash only if they close, which takes a lookahead to find out. A lookahead either ends
 * where they close, which is where reading continues, or covers the rest of the line. That keeps
 * the cost linear.
 */
export class EnclosingBraces {
  /** How far to look, and so how much of a line may have to be held. */
  readonly #reach: number;
  /** How many such braces are open at the reading position. */
  depth = 0;
  /** How many `}` in the line had no brace to close. */
  unmatchedClosers = 0;
  /**
   * One entry for each group of upcoming hashes in the same braces: where its first hash starts,
   * how many braces around it never close, and where the outermost of the others closes, or 0 if
   * none does.
   */
  readonly #starts = new IntStack();
  readonly #depths = new IntStack();
  readonly #ends = new IntStack();
  /** How many groups reading has passed, and whether all groups up to the line's end are known. */
  #passed = 0;
  #hasSeenAll = false;
  #lastUnmatchedEnd: number | undefined;

  constructor(reach: number) {
    this.#reach = reach;
  }

  endLine(): void {
    this.depth = this.unmatchedClosers = 0;
    this.#hasSeenAll = false;
    this.#lastUnmatchedEnd = undefined;
  }

  /**
   * Counts the `}` in the text before `end`. Returns where it stopped, which a string may put
   * later.
   */
  passText(bytes: Uint8Array, at: number, end: number): number {
    for (; at < end; at = skipText(bytes, at)) {
      if (bytes[at] !== CLOSE_BRACE) continue;
      if (this.depth > 0) this.depth--;
      else this.unmatchedClosers++;
    }
    return at;
  }

  /** Where the outermost braces around the hash at `hash` close. */
  findEnd(line: CurrentLine, hash: number): number | "not enclosed" | "out of reach" {
    if (this.depth === 0) return "not enclosed";
    if (!this.#hasSeenAll && !this.#lookAhead(line, hash)) return "out of reach";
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
    if (this.#lastUnmatchedEnd === undefined) {
      this.#lastUnmatchedEnd = at;
      const walk = new BraceWalk(line, at, Infinity);
      for (let depth = 0, mark; (mark = walk.next()) !== "line end";) {
        if (mark === "open") depth++;
        else if (mark === "close" && depth > 0) depth--;
        else if (mark === "close") this.#lastUnmatchedEnd = walk.end;
      }
    }
    return Math.max(at, this.#lastUnmatchedEnd);
  }

  /** Finds the groups, and returns whether enough of the line was within reach. */
  #lookAhead(line: CurrentLine, hash: number): boolean {
    const walk = new BraceWalk(line, hash, this.#reach);
    const [starts, depths, ends] = [this.#starts, this.#depths, this.#ends];
    this.#passed = 0;
    starts.length = depths.length = ends.length = 0;
    for (let depth = this.depth; depth > 0;) {
      const mark = walk.next();
      if (mark === "out of reach") return false;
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
