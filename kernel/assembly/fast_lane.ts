/**
 * The parser's inner loop, for what nearly all input is made of: brackets, commas, arrows, plain
 * names, and strings and numbers as JSON has them. It stops in front of anything else, errors
 * included, and leaves the tape and the state as the general parser would have there.
 *
 * A stage takes the place in the source and returns the next one, or `STOP` with nothing changed.
 */

import {
  byteAt,
  CASE_BIT,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  CR,
  CUT,
  DOT,
  EQUALS,
  equalTo,
  GREATER,
  isDigit,
  isLineEnd,
  LF,
  LOWER_E,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  QUOTE,
  SLASH,
  SPACE,
  TAB,
  UPPER_A,
} from "./ascii";
import {
  ARGUMENTS,
  ARRAY,
  BRACELESS,
  DEPTH,
  DIALECT,
  END,
  EXPECTING,
  FIRST_ITEM,
  HASH,
  JSON,
  KIND,
  LAST_CLOSER,
  LENGTH,
  LINE_BYTES,
  LINES,
  LITERAL,
  MAX_DEPTH,
  NEXT,
  NEXT_ITEM,
  NOTE,
  OPEN,
  OUTER,
  READS_ONE_HASH,
  RUBY,
  SEPARATOR,
  SPACED,
  STRING,
  SUBKEYS,
  SYMBOL,
  TEXT,
  TOKEN,
  VALUE,
  WORD_COUNT,
  WORDLESS,
} from "./layout";
import { mayRepeatKey } from "./repeated_keys";
import { length, readName, readNumber, readString, UNKNOWN } from "./scalars";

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
/** Whether the next line is known to go on with it. */
let seesNextLine = false;
/**
 * Whether the last plain line had a hash in braces as an item. Without one, no list in it has several
 * hashes, because the fast lane takes no item after a hash without braces.
 */
export let hasBracedItem = false;

/** Reads from `at` on, and returns where it stopped. The parser's state is at address 0. */
export function readPlainTokens(at: usize, tokensAt: usize, wordsAt: usize): usize {
  loadState(tokensAt, wordsAt);
  at = readTokens(at);
  saveState();
  return at;
}

/**
 * Goes on with an open instruction, through the indented lines before `limit` that are plain and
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
    // The general parser reads a line from its start, so one that is not plain is taken back.
    saveState();
    const depth = load<u32>(DEPTH);
    const lastCloser = load<u32>(LAST_CLOSER);
    const lineEnd = readTokens(first);
    const lineFeed = lineEnd + usize(byteAt(lineEnd) == CR);
    if (byteAt(lineFeed) != LF || lineFeed >= limit || load<u32>(DEPTH) == 0) {
      store<u32>(DEPTH, depth);
      store<u32>(LAST_CLOSER, lastCloser);
      loadState(tokensAt, wordsAt);
      break;
    }
    lines++;
    bytes += lineEnd + 1 - at;
    at = lineFeed + 1;
  }
  seesNextLine = false;
  saveState();
  store<u32>(LINES, lines);
  store<u32>(LINE_BYTES, bytes);
  return at;
}

/** At the start of a line, `populate` begins an instruction, and `[0] ` may number an item. */
function mayBeMoreThanTokens(first: usize): bool {
  if (byteAt(first) != OPEN_BRACKET) return load<u64>(first) == KEYWORD;
  return isDigit(byteAt(skipSpaces(first + 1)));
}

function skipIndent(at: usize): usize {
  let run: usize;
  do {
    const bytes = v128.load(at);
    at += run = ctz(~i8x16.bitmask(v128.or(equalTo(bytes, SPACE), equalTo(bytes, TAB))));
  } while (run == 16);
  return at;
}

/** Reads a line that is one instruction of plain tokens, and returns where it ends. Otherwise `STOP`. */
export function readPlainLine(at: usize, tokensAt: usize, wordsAt: usize): usize {
  const hasKeyword = load<u64>(at) == KEYWORD && byteAt(at + 8) == SPACE;
  if (!hasKeyword && byteAt(at) != OPEN_BRACE && byteAt(at) != COLON) return STOP;
  open = end = tokens = tokensAt;
  text = words = wordsAt;
  expecting = FIRST_ITEM;
  dialect = hasKeyword ? RUBY : WORDLESS;
  isOneLine = true;
  hasBracedItem = false;
  store<u32>(DEPTH, 0);
  store<u32>(READS_ONE_HASH, 0);
  pushContainer(ARGUMENTS, 0);
  at = readTokens(hasKeyword ? at + 8 : at);
  if (!isLineEnd(byteAt(at)) || expecting != SEPARATOR || load<u32>(DEPTH) != 0) {
    return STOP;
  }
  if (open != tokens) {
    if (isUnclear(open)) return STOP;
    leave();
  }
  leave();
  saveState();
  return at;
}

function loadState(tokensAt: usize, wordsAt: usize): void {
  tokens = tokensAt;
  words = wordsAt;
  end = tokens + load<u32>(END) * 4;
  text = words + load<u32>(WORD_COUNT) * 4;
  open = tokens + load<u32>(OPEN) * 4;
  expecting = load<u32>(EXPECTING);
  dialect = load<u32>(DIALECT);
  isOneLine = false;
}

function saveState(): void {
  store<u32>(END, offsetOf(end));
  store<u32>(WORD_COUNT, (text - words) >> 2);
  store<u32>(OPEN, offsetOf(open));
  store<u32>(EXPECTING, expecting);
}

/** `CASE_BIT` is also what tells a brace from a bracket. */
function readTokens(at: usize): usize {
  while (true) {
    at = skipSpaces(at);
    const byte = byteAt(at);
    let next: usize;
    if (expecting == SEPARATOR && byte == COMMA) next = readComma(at);
    else if ((byte | CASE_BIT) == CLOSE_BRACE) next = closeContainer(at, byte);
    else if (expecting == SEPARATOR) next = STOP;
    else if (byte == QUOTE) next = placeString(readString(at + 1, text, dialect == RUBY));
    else if ((byte | CASE_BIT) == OPEN_BRACE) next = openContainer(at, byte);
    else next = readWord(at, byte);
    if (next == STOP) return at;
    at = next;
  }
}

export function skipSpaces(at: usize): usize {
  if (byteAt(at) > SPACE) return at;
  while (byteAt(at) == SPACE || byteAt(at) == TAB) at++;
  return at;
}

function offsetOf(token: usize): u32 {
  return ((token - tokens) >> 2) as u32;
}

function kindOf(token: usize): u32 {
  return load<u32>(token, KIND);
}

function outerOf(container: usize): usize {
  return tokens + load<u32>(container, OUTER) * 4;
}

function markAsData(container: usize): void {
  if (kindOf(container) == SUBKEYS) store<u32>(container, ARRAY, KIND);
}

/**
 * Traps if the tokens would reach the tape's text, which follows them. The text needs no check,
 * because the memory ends with it.
 */
function startToken(kind: u32): void {
  if (end + TOKEN >= words) unreachable();
  store<u32>(end, kind, KIND);
}

function pushContainer(kind: u32, note: u32): void {
  startToken(kind);
  store<u32>(end, offsetOf(open), OUTER);
  store<u32>(end, note, NOTE);
  open = end;
  end += TOKEN;
}

function pushScalar(kind: u32, size: u32): void {
  startToken(kind);
  store<u32>(end, offsetOf(end + TOKEN), NEXT);
  store<u32>(end, (text - words) >> 2, TEXT);
  store<u32>(end, size, LENGTH);
  end += TOKEN;
  text += (size & ~3) + 4;
}

function readComma(at: usize): usize {
  if (load<u32>(DEPTH) == 0 && (dialect == JSON || load<u32>(READS_ONE_HASH) != 0)) return STOP;
  expecting = NEXT_ITEM;
  return at + 1;
}

function openContainer(at: usize, byte: u32): usize {
  const next = byteAt(at + 1);
  if (load<u32>(DEPTH) >= load<u32>(MAX_DEPTH) || next == DOT || next == CUT) return STOP;
  if (
    expecting != VALUE &&
    (kindOf(open) == HASH || (kindOf(open) == ARGUMENTS && byte == OPEN_BRACKET))
  ) return STOP;
  if (byte == OPEN_BRACKET) {
    // Node's `[Object]` and `[Function: f]` are no arrays.
    if (next - UPPER_A < 26) return STOP;
    markAsData(open);
  } else if (kindOf(open) == SUBKEYS) {
    hasBracedItem = true;
  }
  pushContainer(byte == OPEN_BRACE ? HASH : SUBKEYS, next <= SPACE ? SPACED : 0);
  store<u32>(DEPTH, load<u32>(DEPTH) + 1);
  expecting = FIRST_ITEM;
  return at + 1;
}

/** A `]` also closes a hash without braces that is the array's last item. */
function closeContainer(at: usize, byte: u32): usize {
  if (expecting == VALUE || load<u32>(DEPTH) == 0 || (expecting == NEXT_ITEM && dialect == JSON)) {
    return STOP;
  }
  const isHash = kindOf(open) == HASH;
  const isBraceless = isHash && load<u32>(open, NOTE) == BRACELESS;
  if (byte != (isHash && !isBraceless ? CLOSE_BRACE : CLOSE_BRACKET)) return STOP;
  if (isHash && isUnclear(open)) return STOP;
  if (isBraceless) leave();
  leave();
  store<u32>(DEPTH, load<u32>(DEPTH) - 1);
  store<u32>(LAST_CLOSER, byte);
  expecting = SEPARATOR;
  return at + 1;
}

/** A hash that may repeat a key is left for the general parser to close. */
function isUnclear(hash: usize): bool {
  const hasSeveralKeys = end > hash + TOKEN && load<u32>(hash, 2 * TOKEN + NEXT) != offsetOf(end);
  return hasSeveralKeys && mayRepeatKey(hash + TOKEN, end, tokens, words);
}

function leave(): void {
  store<u32>(open, offsetOf(end), NEXT);
  open = outerOf(open);
}

/** Like a string, it is copied at once, but kept only if what follows makes it a key or a value. */
function readWord(at: usize, byte: u32): usize {
  if (isDigit(byte) || byte == MINUS) return placeValue(readNumber(at, text), LITERAL, length);
  if (byte != COLON) return placeName(at, readName(at, text));
  return dialect == JSON ? STOP : placeKeyOrValue(readName(at + 1, text), SYMBOL);
}

function placeString(at: usize): usize {
  if (at == UNKNOWN) return STOP;
  if (byteAt(at) != COLON) return placeKeyOrValue(at, STRING);
  if (dialect == JSON && kindOf(open) != HASH) return STOP;
  return placeKey(at + 1, dialect == RUBY ? SYMBOL : STRING, true);
}

function placeName(start: usize, at: usize): usize {
  if (at == UNKNOWN) return STOP;
  if (byteAt(at) == COLON) {
    const next = byteAt(at + 1);
    return dialect == JSON || next == COLON || next == SLASH || next == CUT
      ? STOP
      : placeKey(at + 1, SYMBOL, false);
  }
  const word = load<u32>(start);
  if (length == 3 && word << 8 == NIL << 8 && dialect != JSON) {
    store<u32>(text, NULL);
    return placeValue(at, LITERAL, 4);
  }
  const isLiteral = length == 4
    ? word == TRUE || word == NULL
    : length == 5 && word == FALS && byteAt(start + 4) == LOWER_E;
  return isLiteral ? placeValue(at, LITERAL, length) : STOP;
}

function placeKeyOrValue(at: usize, kind: u32): usize {
  if (at == UNKNOWN) return STOP;
  const next = skipSpaces(at);
  if (load<u16>(next) != (EQUALS | GREATER << 8)) return placeValue(next, kind, length);
  return dialect == JSON ? STOP : placeKey(next + 2, kind, false);
}

function placeKey(next: usize, kind: u32, isJson: bool): usize {
  if (expecting == VALUE) return STOP;
  if (kindOf(open) != HASH) pushContainer(HASH, BRACELESS);
  if (kind != SYMBOL) markAsData(outerOf(open));
  // The general parser's `JsonKeys` reads this.
  store<u32>(open, u32(isJson), NEXT);
  pushScalar(kind, length);
  expecting = VALUE;
  return next;
}

/** An item at the end of a line may yet turn out to be a key, if another line can follow. */
function endsItem(lineEnd: usize): bool {
  if (!seesNextLine) return isOneLine;
  const lineFeed = lineEnd + usize(byteAt(lineEnd) == CR);
  return byteAt(lineFeed) == LF && byteAt(skipIndent(lineFeed + 1)) == CLOSE_BRACKET;
}

function placeValue(at: usize, kind: u32, size: u32): usize {
  if (at == UNKNOWN) return STOP;
  at = skipSpaces(at);
  const byte = byteAt(at);
  const isEnded = byte == COMMA || byte == CLOSE_BRACE || byte == CLOSE_BRACKET;
  if (!isEnded && (!isLineEnd(byte) || (expecting != VALUE && !endsItem(at)))) return STOP;
  if (expecting != VALUE) {
    if (kindOf(open) == HASH || (kindOf(open) == ARGUMENTS && kind == LITERAL)) return STOP;
    if (kind != SYMBOL) markAsData(open);
  }
  pushScalar(kind, size);
  store<u32>(LAST_CLOSER, 0);
  expecting = SEPARATOR;
  return at;
}
