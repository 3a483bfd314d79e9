import { byteSet } from "../bytes/ascii.ts";

const PAIRS = 65_536;

// The runs of bytes that go onto the tape unchanged. Each is the offset of its part of the table.
export const NAME_RUN = 0;
export const DIGIT_RUN = PAIRS;
export const STRING_RUN = 2 * PAIRS;

/** For every two bytes, a bit for each that ends the run. */
const STOPS = new Uint8Array(3 * PAIRS);

function fill(run: number, stoppers: RegExp): void {
  const stops = byteSet(stoppers);
  const rows = [stops, stops.map((stop) => stop | 2)];
  stops.forEach((stop, second) => STOPS.set(rows[stop]!, run + second * 256));
}

fill(NAME_RUN, /\W/);
fill(DIGIT_RUN, /\D/);
fill(STRING_RUN, /["#\\]|[^ -~]/);

/** A bit for each of the four bytes in `word` that ends the run, the first byte's lowest. */
export function stopsIn(run: number, word: number): number {
  return STOPS[run | word & 0xffff]! | STOPS[run | word >>> 16]! << 2;
}
