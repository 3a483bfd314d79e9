/** What workloads are put together from. */

/** Whole numbers below a bound, the same on every run. */
export function dice(): (bound: number) => number {
  let state = 2901041;
  return (bound) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % bound;
  };
}

export function* times(count: number, piece: (n: number) => string): Generator<string> {
  for (let n = 0; n < count; n++) yield piece(n);
}

export function* repeat(text: string, count: number): Generator<string> {
  for (; count > 0; count -= 10_000) yield text.repeat(Math.min(count, 10_000));
}

export function* nested(
  head: string,
  open: string,
  core: string,
  close: string,
  depth: number,
): Generator<string> {
  yield head;
  yield* repeat(open, depth);
  yield core;
  yield* repeat(close, depth);
}

export function* lines(...parts: Iterable<string>[]): Generator<string> {
  for (const part of parts) {
    yield* part;
    yield "\n";
  }
}

export function* wrapped(open: string, middle: Iterable<string>, close: string): Generator<string> {
  yield open;
  yield* middle;
  yield close;
}

export function* joined(lines: Iterable<string>, separator: string): Generator<string> {
  let before = "";
  for (const line of lines) {
    yield before + line.trimEnd();
    before = separator;
  }
}
