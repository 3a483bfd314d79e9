import { below, byteAt, equalTo } from "./ascii";
import { Byte } from "./layout";

// ` std` and `{"lo`, as they read in little-endian order.
const SPACE_STD: u32 = 0x64747320;
const DOCKER_START: u32 = 0x6f6c227b;

/**
 * The first position from `at` on that has a control byte, or may start a marker: `first`
 * with `last` at that `distance`. If `first` is a letter, case does not count.
 */
export function findStop(at: usize, first: u32, last: u32, distance: usize): usize {
  if (first == Byte.OPEN_BRACE && distance == 0) return findHashStop(at);
  const caseBit = (first | Byte.CASE_BIT) - Byte.LOWER_A < 26 ? Byte.CASE_BIT : 0;
  const caseBits = i8x16.splat(caseBit as i8);
  while (true) {
    const bytes = v128.load(at);
    const ends = v128.and(
      equalTo(v128.or(bytes, caseBits), first | caseBit),
      equalTo(v128.or(v128.load(at + distance), caseBits), last | caseBit),
    );
    const stops = i8x16.bitmask(v128.or(ends, below(bytes, Byte.SPACE)));
    if (stops != 0) return at + ctz(stops);
    at += 16;
  }
}

/** A hash may also start with the `[(` of an `OrderedDict`. */
function findHashStop(at: usize): usize {
  while (true) {
    const bytes = v128.load(at);
    const pairs = v128.and(
      equalTo(bytes, Byte.OPEN_BRACKET),
      equalTo(v128.load(at + 1), Byte.OPEN_PAREN),
    );
    const starts = v128.or(equalTo(bytes, Byte.OPEN_BRACE), pairs);
    const stops = i8x16.bitmask(v128.or(starts, below(bytes, Byte.SPACE)));
    if (stops != 0) return at + ctz(stops);
    at += 16;
  }
}

/**
 * Skips the whole lines from `start` to `end` that have no stop but their end, and are not in
 * Docker's or CRI's format. Returns where the next line starts, and leaves the count at address 0.
 */
export function skipSimpleLines(
  start: usize,
  end: usize,
  first: u32,
  last: u32,
  distance: usize,
): usize {
  let count = 0;
  while (start < end && !mayBeWrapped(start)) {
    let at = findStop(start, first, last, distance);
    while (byteAt(at) == Byte.TAB && first != Byte.TAB) {
      at = findStop(at + 1, first, last, distance);
    }
    if (byteAt(at) == Byte.CR) at++;
    if (byteAt(at) != Byte.LF || at >= end) break;
    start = at + 1;
    count++;
  }
  store<u32>(0, count);
  return start;
}

/** Docker's lines are JSON, maybe after a byte order mark, and CRI's have a time and then `std`. */
export function mayBeWrapped(start: usize): bool {
  if (byteAt(start) > Byte.OPEN_BRACE || load<u32>(start) == DOCKER_START) return true;
  if (byteAt(start + 10) != Byte.UPPER_T) return false;
  while (byteAt(start) > Byte.SPACE) start++;
  return load<u32>(start) == SPACE_STD;
}
