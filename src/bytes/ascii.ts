// Also compiled into the kernel: kernel/README.md says what it may contain.

export const NUL = 0x00;
export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const ESCAPE = 0x1b;
export const RECORD_SEPARATOR = 0x1e;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const POUND = 0x23;
export const DOLLAR = 0x24;
export const PERCENT = 0x25;
export const APOSTROPHE = 0x27;
export const OPEN_PAREN = 0x28;
export const CLOSE_PAREN = 0x29;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const ONE = 0x31;
export const COLON = 0x3a;
export const SEMICOLON = 0x3b;
export const LESS = 0x3c;
export const EQUALS = 0x3d;
export const GREATER = 0x3e;
export const QUESTION = 0x3f;
export const AT_SIGN = 0x40;
export const OPEN_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
export const UNDERSCORE = 0x5f;
export const BACKTICK = 0x60;
export const LOWER_B = 0x62;
export const LOWER_E = 0x65;
export const LOWER_I = 0x69;
export const LOWER_U = 0x75;
export const LOWER_W = 0x77;
export const OPEN_BRACE = 0x7b;
export const CLOSE_BRACE = 0x7d;
export const TILDE = 0x7e;
export const NON_ASCII = 0x80;
/** This bit is set in a lower-case letter, and clear in an upper-case one. */
export const CASE_BIT = 0x20;

const ALL_BYTES = String.fromCharCode(...Array(256).keys());

/** A lookup table with 1 for each byte that, taken as a character, matches `pattern`. */
export function byteSet(pattern: RegExp): Uint8Array {
  const set = new Uint8Array(256);
  for (const match of ALL_BYTES.match(new RegExp(pattern, "g"))!) set[match.charCodeAt(0)] = 1;
  return set;
}

/** A lookup table with 1 for each opening bracket and -1 for each closing one. */
export function depthSteps(opens: RegExp, closes: RegExp): Int8Array {
  const closers = byteSet(closes);
  return Int8Array.from(byteSet(opens), (isOpener, byte) => isOpener - closers[byte]!);
}

export function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}

export function isLetter(byte: number): boolean {
  return (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;
}

/** Whether the bytes from `at` on start with the ASCII `text`. */
export function hasText(bytes: Uint8Array, at: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}
