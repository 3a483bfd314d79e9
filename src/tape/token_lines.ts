/** Reads and writes `Tape.lines`: pairs of a token and a line, in the order of the tokens. */

/** Records that the tokens from `token` on are written on `line`. */
export function addLine(lines: number[], token: number, line: number): void {
  if (lines.at(-2) === token) lines[lines.length - 1] = line;
  else lines.push(token, line);
}

/** The line on which `token` is written, or `undefined` if the list does not say. */
export function lineOf(lines: readonly number[], token: number): number | undefined {
  return lines[pairAfter(lines, token) - 1];
}

/** Gives a copy of the tokens from `start` to `end`, which is at `copy`, the same lines. */
export function copyLines(lines: number[], start: number, end: number, copy: number): void {
  const last = pairAfter(lines, end - 1);
  for (let at = Math.max(pairAfter(lines, start) - 2, 0); at < last; at += 2) {
    addLine(lines, copy + Math.max(lines[at]! - start, 0), lines[at + 1]!);
  }
}

/** The offset of the first pair whose token comes after `token`, or the length of the list. */
function pairAfter(lines: readonly number[], token: number): number {
  let [low, high] = [0, lines.length / 2];
  while (low < high) {
    const middle = low + high >>> 1;
    if (lines[middle * 2]! <= token) low = middle + 1;
    else high = middle;
  }
  return low * 2;
}
