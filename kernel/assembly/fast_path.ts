/**
 * The parser's inner loop, for what nearly all input is made of: brackets, commas, arrows, simple
 * names, and strings and numbers as JSON has them. It stops in front of anything else, errors
 * included, and leaves the tape and the state as the general parser would have there.
 *
 * Each step takes a position in the source and returns the next, or `STOP` with nothing changed.
 * A zero byte follows the window, and no token ends at it.
 */

import { byteAt, equalTo, isDigit, isLineEnd } from "./ascii";
import { mayRepeatKey } from "./repeated_keys";
import { length, readName, readNumber, readString, UNKNOWN } from "./scalars";
import { BRACELESS, Byte, Cell, Dialect, Expect, Field, Kind, SPACED, TOKEN_BYTES } from "./layout";

export const STOP: usize = 0;
// Words as they read in little-endian order.
const KEYWORD: u64 = 0x6574616c75706f70;
const TRUE: u32 = 0x65757274;
const NULL: u32 = 0x6c6c756e;
const NIL: u32 = 0x006c696e;
const FALS: u32 = 0x736c6166;

// The tape's two arrays, and the addresses of the next token, the next text and the open container.
let tokens: usize = 0;
let words: usize = 0;
let end: usize = 0;
let text: usize = 0;
let open: usize = 0;
let expecting: u32 = 0;
let dialect: u32 = 0;
/** Whether the instruction has to end with its line. */
let isOneLine = false;
/** Whether the next line is known to continue the instruction. */
let seesNextLine = false;
/**
 * Whether the last simple line had a hash in braces as an item. If not, none of its lists has
 * several hashes, because the fast path takes no item after a hash without braces.
 */
export let hasBracedItem = false;

/** Reads from `at` on, and returns where it stopped. The parser's state is at address 0. */
export function readSimpleTokens(at: usize, tokensAt: usize, wordsAt: usize): usize {
  loadState(tokensAt, wordsAt);
  at = readTokens(at);
  saveState();
  return at;
}

/**
 * Continues an open instruction through the indented lines before `limit` that are simple and
 * leave it open. Returns where the first other line starts.
 */
export function readInnerLines(at: usize, limit: usize, tokensAt: usize, wordsAt: usize): usize {
  loadState(tokensAt, wordsAt);
  seesNextLine = true;
  let lines = 0;
  let bytes: usize = 0;
  while (true) {
    const first = skipIndent(at);
    if (first == at || mayBeMoreThanTokens(first)) break;
    // The general parser reads a line from its start, so a partly read line is undone.
    saveState();
    const depth = load<u32>(Cell.DEPTH);
    const lastCloser = load<u32>(Cell.LAST_CLOSER);
    const lineEnd = readTokens(first);
    const lineFeed = lineEnd + usize(byteAt(lineEnd) == Byte.CR);
    if (byteAt(lineFeed) != Byte.LF || lineFeed >= limit || load<u32>(Cell.DEPTH) == 0) {
      store<u32>(Cell.DEPTH, depth);
      store<u32>(Cell.LAST_CLOSER, lastCloser);
      loadState(tokensAt, wordsAt);
      break;
    }
    lines++;
    bytes += lineEnd + 1 - at;
    at = lineFeed + 1;
  }
  seesNextLine = false;
  saveState();
  store<u32>(Cell.LINES, lines);
  store<u32>(Cell.LINE_BYTES, bytes);
  return at;
}

/** At the start of a line, `populate` begins an instruction, and `[0] ` may number an item. */
function mayBeMoreThanTokens(first: usize): bool {
  if (byteAt(first) != Byte.OPEN_BRACKET) return load<u64>(first) == KEYWORD;
  return isDigit(byteAt(skipSpaces(first + 1)));
}

function skipIndent(at: usize): usize {
  let run: usize;
  do {
    const bytes = v128.load(at);
    at += run = ctz(~i8x16.bitmask(v128.or(equalTo(bytes, Byte.SPACE), equalTo(bytes, Byte.TAB))));
  } while (run == 16);
  return at;
}

/** Reads a line that is one instruction of simple tokens. Returns where it ends, or `STOP`. */
export function readSimpleLine(at: usize, tokensAt: usize, wordsAt: usize): usize {
  const hasKeyword = load<u64>(at) == KEYWORD && byteAt(at + 8) == Byte.SPACE;
  if (!hasKeyword && byteAt(at) != Byte.OPEN_BRACE && byteAt(at) != Byte.COLON) return STOP;
  open = end = tokens = tokensAt;
  text = words = wordsAt;
  expecting = Expect.FIRST_ITEM;
  dialect = hasKeyword ? Dialect.RUBY : Dialect.WORDLESS;
  isOneLine = true;
  hasBracedItem = false;
  store<u32>(Cell.DEPTH, 0);
  store<u32>(Cell.READS_ONE_HASH, 0);
  pushContainer(Kind.ARGUMENTS, 0);
  at = readTokens(hasKeyword ? at + 8 : at);
  if (!isLineEnd(byteAt(at)) || expecting != Expect.SEPARATOR || load<u32>(Cell.DEPTH) != 0) {
    return STOP;
  }
  if (open != tokens) {
    if (mayHaveRepeatedKey(open)) return STOP;
    leave();
  }
  leave();
  saveState();
  return at;
}

function loadState(tokensAt: usize, wordsAt: usize): void {
  tokens = tokensAt;
  words = wordsAt;
  end = tokens + load<u32>(Cell.END) * 4;
  text = words + load<u32>(Cell.WORD_COUNT) * 4;
  open = tokens + load<u32>(Cell.OPEN) * 4;
  expecting = load<u32>(Cell.EXPECTING);
  dialect = load<u32>(Cell.DIALECT);
  isOneLine = false;
}

function saveState(): void {
  store<u32>(Cell.END, offsetOf(end));
  store<u32>(Cell.WORD_COUNT, (text - words) >> 2);
  store<u32>(Cell.OPEN, offsetOf(open));
  store<u32>(Cell.EXPECTING, expecting);
}

/** `CASE_BIT` is also what tells a brace from a bracket. */
function readTokens(at: usize): usize {
  while (true) {
    at = skipSpaces(at);
    const byte = byteAt(at);
    let next: usize;
    if (expecting == Expect.SEPARATOR && byte == Byte.COMMA) next = readComma(at);
    else if ((byte | Byte.CASE_BIT) == Byte.CLOSE_BRACE) next = closeContainer(at, byte);
    else if (expecting == Expect.SEPARATOR) next = STOP;
    else if (byte == Byte.QUOTE) {
      next = placeString(readString(at + 1, text, dialect == Dialect.RUBY));
    } else if ((byte | Byte.CASE_BIT) == Byte.OPEN_BRACE) next = openContainer(at, byte);
    else next = readWord(at, byte);
    if (next == STOP) return at;
    at = next;
  }
}

export function skipSpaces(at: usize): usize {
  if (byteAt(at) > Byte.SPACE) return at;
  while (byteAt(at) == Byte.SPACE || byteAt(at) == Byte.TAB) at++;
  return at;
}

function offsetOf(token: usize): u32 {
  return ((token - tokens) >> 2) as u32;
}

function kindOf(token: usize): u32 {
  return load<u32>(token, Field.KIND);
}

function outerOf(container: usize): usize {
  return tokens + load<u32>(container, Field.OUTER) * 4;
}

function markAsData(container: usize): void {
  if (kindOf(container) == Kind.SUBKEYS) store<u32>(container, Kind.ARRAY, Field.KIND);
}

/**
 * Traps if the tokens would reach the tape's text, which follows them. The text needs no check,
 * because the memory ends with it.
 */
function startToken(kind: u32): void {
  if (end + TOKEN_BYTES >= words) unreachable();
  store<u32>(end, kind, Field.KIND);
}

function pushContainer(kind: u32, note: u32): void {
  startToken(kind);
  store<u32>(end, offsetOf(open), Field.OUTER);
  store<u32>(end, note, Field.NOTE);
  open = end;
  end += TOKEN_BYTES;
}

function pushScalar(kind: u32, size: u32): void {
  startToken(kind);
  store<u32>(end, offsetOf(end + TOKEN_BYTES), Field.NEXT);
  store<u32>(end, (text - words) >> 2, Field.TEXT);
  store<u32>(end, size, Field.LENGTH);
  end += TOKEN_BYTES;
  text += (size & ~3) + 4;
}

function readComma(at: usize): usize {
  if (
    load<u32>(Cell.DEPTH) == 0 && (dialect == Dialect.JSON || load<u32>(Cell.READS_ONE_HASH) != 0)
  ) return STOP;
  expecting = Expect.NEXT_ITEM;
  return at + 1;
}

function openContainer(at: usize, byte: u32): usize {
  const next = byteAt(at + 1);
  if (load<u32>(Cell.DEPTH) >= load<u32>(Cell.MAX_DEPTH) || next == Byte.DOT || next == Byte.NUL) {
    return STOP;
  }
  if (
    expecting != Expect.VALUE &&
    (kindOf(open) == Kind.HASH || (kindOf(open) == Kind.ARGUMENTS && byte == Byte.OPEN_BRACKET))
  ) return STOP;
  if (byte == Byte.OPEN_BRACKET) {
    // Node's `[Object]` and `[Function: f]` are no arrays.
    if (next - Byte.UPPER_A < 26) return STOP;
    markAsData(open);
  } else if (kindOf(open) == Kind.SUBKEYS) {
    hasBracedItem = true;
  }
  pushContainer(
    byte == Byte.OPEN_BRACE ? Kind.HASH : Kind.SUBKEYS,
    next <= Byte.SPACE ? SPACED : 0,
  );
  store<u32>(Cell.DEPTH, load<u32>(Cell.DEPTH) + 1);
  expecting = Expect.FIRST_ITEM;
  return at + 1;
}

/** A `]` also closes a hash without braces that is the array's last item. */
function closeContainer(at: usize, byte: u32): usize {
  if (
    expecting == Expect.VALUE || load<u32>(Cell.DEPTH) == 0 ||
    (expecting == Expect.NEXT_ITEM && dialect == Dialect.JSON)
  ) {
    return STOP;
  }
  const isHash = kindOf(open) == Kind.HASH;
  const isBraceless = isHash && load<u32>(open, Field.NOTE) == BRACELESS;
  if (byte != (isHash && !isBraceless ? Byte.CLOSE_BRACE : Byte.CLOSE_BRACKET)) return STOP;
  if (isHash && mayHaveRepeatedKey(open)) return STOP;
  if (isBraceless) leave();
  leave();
  store<u32>(Cell.DEPTH, load<u32>(Cell.DEPTH) - 1);
  store<u32>(Cell.LAST_CLOSER, byte);
  expecting = Expect.SEPARATOR;
  return at + 1;
}

/** A hash that may repeat a key is left for the general parser to close. */
function mayHaveRepeatedKey(hash: usize): bool {
  const hasSeveralKeys = end > hash + TOKEN_BYTES &&
    load<u32>(hash, 2 * TOKEN_BYTES + Field.NEXT) != offsetOf(end);
  return hasSeveralKeys && mayRepeatKey(hash + TOKEN_BYTES, end, tokens, words);
}

function leave(): void {
  store<u32>(open, offsetOf(end), Field.NEXT);
  open = outerOf(open);
}

/** A word is copied at once, but kept only if what follows makes it a key or a value. */
function readWord(at: usize, byte: u32): usize {
  if (isDigit(byte) || byte == Byte.MINUS) {
    return placeValue(readNumber(at, text), Kind.LITERAL, length);
  }
  if (byte != Byte.COLON) return placeName(at, readName(at, text));
  return dialect == Dialect.JSON ? STOP : placeKeyOrValue(readName(at + 1, text), Kind.SYMBOL);
}

function placeString(at: usize): usize {
  if (at == UNKNOWN) return STOP;
  if (byteAt(at) != Byte.COLON) return placeKeyOrValue(at, Kind.STRING);
  if (dialect == Dialect.JSON && kindOf(open) != Kind.HASH) return STOP;
  return placeKey(at + 1, dialect == Dialect.RUBY ? Kind.SYMBOL : Kind.STRING, true);
}

function placeName(start: usize, at: usize): usize {
  if (at == UNKNOWN) return STOP;
  if (byteAt(at) == Byte.COLON) {
    const next = byteAt(at + 1);
    return dialect == Dialect.JSON || next == Byte.COLON || next == Byte.SLASH || next == Byte.NUL
      ? STOP
      : placeKey(at + 1, Kind.SYMBOL, false);
  }
  const word = load<u32>(start);
  if (length == 3 && word << 8 == NIL << 8 && dialect != Dialect.JSON) {
    store<u32>(text, NULL);
    return placeValue(at, Kind.LITERAL, 4);
  }
  const isLiteral = length == 4
    ? word == TRUE || word == NULL
    : length == 5 && word == FALS && byteAt(start + 4) == Byte.LOWER_E;
  return isLiteral ? placeValue(at, Kind.LITERAL, length) : STOP;
}

function placeKeyOrValue(at: usize, kind: u32): usize {
  if (at == UNKNOWN) return STOP;
  const next = skipSpaces(at);
  if (load<u16>(next) != (Byte.EQUALS | Byte.GREATER << 8)) return placeValue(next, kind, length);
  return dialect == Dialect.JSON ? STOP : placeKey(next + 2, kind, false);
}

function placeKey(next: usize, kind: u32, isJson: bool): usize {
  if (expecting == Expect.VALUE) return STOP;
  if (kindOf(open) != Kind.HASH) pushContainer(Kind.HASH, BRACELESS);
  if (kind != Kind.SYMBOL) markAsData(outerOf(open));
  // The general parser's `JsonKeys` reads this.
  store<u32>(open, u32(isJson), Field.NEXT);
  pushScalar(kind, length);
  expecting = Expect.VALUE;
  return next;
}

/** An item at the end of a line may yet turn out to be a key, if another line can follow. */
function endsItem(lineEnd: usize): bool {
  if (!seesNextLine) return isOneLine;
  const lineFeed = lineEnd + usize(byteAt(lineEnd) == Byte.CR);
  return byteAt(lineFeed) == Byte.LF && byteAt(skipIndent(lineFeed + 1)) == Byte.CLOSE_BRACKET;
}

function placeValue(at: usize, kind: u32, size: u32): usize {
  if (at == UNKNOWN) return STOP;
  at = skipSpaces(at);
  const byte = byteAt(at);
  const isEnded = byte == Byte.COMMA || byte == Byte.CLOSE_BRACE || byte == Byte.CLOSE_BRACKET;
  if (!isEnded && (!isLineEnd(byte) || (expecting != Expect.VALUE && !endsItem(at)))) return STOP;
  if (expecting != Expect.VALUE) {
    if (kindOf(open) == Kind.HASH || (kindOf(open) == Kind.ARGUMENTS && kind == Kind.LITERAL)) {
      return STOP;
    }
    if (kind != Kind.SYMBOL) markAsData(open);
  }
  pushScalar(kind, size);
  store<u32>(Cell.LAST_CLOSER, 0);
  expecting = Expect.SEPARATOR;
  return at;
}
