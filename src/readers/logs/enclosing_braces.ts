import { CLOSE_BRACE } from "../../bytes/ascii.ts";
import type { CurrentLine } from "../current_line.ts";
import { BraceWalk, skipText } from "./brace_walk.ts";
import { type Group, GroupStack } from "./group_stack.ts";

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
  /** Those up to the line's end once that has been seen, and how many of them lie behind. */
  #groups: GroupStack | undefined;
  #passed = 0;
  #lastStrayEnd: number | undefined;

  constructor(reach: number) {
    this.#reach = reach;
  }

  endLine(): void {
    this.depth = this.strays = 0;
    this.#groups = this.#lastStrayEnd = undefined;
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
    const groups = this.#groups ?? this.#lookAhead(line, hash);
    if (!groups) return "out of sight";
    let group;
    while ((group = groups.at(this.#passed)) && group.end <= hash) this.#passed++;
    if (!group || group.start > hash) return "not enclosed";
    this.depth = group.depth;
    return group.end;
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

  #lookAhead(line: CurrentLine, hash: number): GroupStack | undefined {
    const walk = new BraceWalk(line, hash, this.#reach);
    const groups = new GroupStack();
    this.#passed = 0;
    for (let depth = this.depth; depth > 0;) {
      const mark = walk.next();
      if (mark === "out of sight") return undefined;
      if (mark === "line end") return this.#groups = groups;
      if (mark === "open") {
        depth++;
      } else if (mark === "close") {
        let first: Group | undefined;
        for (depth--; (groups.last?.depth ?? 0) > depth;) first = groups.pop();
        if (first) groups.push({ start: first.start, depth, end: walk.end });
      } else if (groups.last?.depth !== depth) {
        groups.push({ start: walk.start, depth, end: 0 });
      }
    }
    return groups;
  }
}
