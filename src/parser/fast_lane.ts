import * as ascii from "../bytes/ascii.ts";
import * as packed from "../bytes/packed_text.ts";
import { Dialect } from "./dialect.ts";
import { resolveDuplicateKeys } from "../tape/duplicate_keys.ts";
import { Expect, type ParseState } from "./parse_state.ts";
import * as runs from "./plain_runs.ts";
import type { Scanner } from "./scanner.ts";
import * as layout from "../tape/tape.ts";

const { COLON, COMMA, DOT, EQUALS, GREATER, LF, QUOTE, SLASH, SPACE, ZERO } = ascii;
const { OPEN_BRACE, OPEN_BRACKET, CLOSE_BRACE, CLOSE_BRACKET, isDigit } = ascii;
const { SYMBOL, STRING, LITERAL, HASH, ARRAY, SUBKEYS, ARGUMENTS } = layout.Kind;
const { KIND, NEXT, TEXT, LENGTH, OUTER, NOTE, SIZE } = layout.Field;
const { BRACELESS, MAY_REPEAT } = layout.Note;
const { ROOT_TOKEN, signatureOf, withKey } = layout;
const { FIRST_ITEM, NEXT_ITEM, VALUE, SEPARATOR } = Expect;
const { NAME_RUN, DIGIT_RUN, STRING_RUN, stopsIn } = runs;
const { pack } = packed;
const [TRUE, NULL, FALS, E] = [pack("true")[0], pack("null")[0], ...pack("false")];

/**
 * The parser's inner loop for what most input is made of: brackets, commas, arrows, plain names,
 * strings without escapes and unsigned integers. It stops in front of anything else, errors
 * included, and leaves the same state as the general parser would have there.
 *
 * It is one function so that this state stays in locals, which halves the time to parse. It calls
 * nothing that cannot be inlined, since V8 would check every array again after each call.
 */
export function readPlainTokens(scanner: Scanner, state: ParseState, tape: layout.Tape): void {
  const { bytes, view } = scanner.source;
  const { tokens, words } = tape;
  const lastToken = tokens.length - 2 * SIZE;
  const lastWord = words.length - 1;
  const quotedLabel = scanner.dialect === Dialect.RUBY ? SYMBOL : STRING;
  let { at } = scanner;
  let { end, wordCount } = tape;
  let { expecting, open, depth, lastCloser } = state;
  let openKind = tokens[open + KIND]!;
  let note = tokens[open + NOTE]!;
  // Closed hashes that may repeat a key, chained through their notes.
  let unresolved = ROOT_TOKEN;

  lane: while (end <= lastToken && wordCount <= lastWord) {
    let byte = bytes[at]!;
    if (byte === SPACE) byte = bytes[++at]!;

    // An opening bracket.
    if (byte === OPEN_BRACKET || byte === OPEN_BRACE) {
      if (depth >= state.maxDepth || bytes[at + 1] === DOT) break;
      if (expecting !== VALUE) {
        if (openKind === HASH || openKind === ARGUMENTS && byte === OPEN_BRACKET) break;
      }
      if (byte === OPEN_BRACKET && openKind === SUBKEYS) tokens[open + KIND] = ARRAY;
      tokens[open + NOTE] = note;
      tokens[end + KIND] = openKind = byte === OPEN_BRACE ? HASH : SUBKEYS;
      tokens[end + OUTER] = open;
      note = 0;
      open = end;
      end += SIZE;
      depth++;
      at++;
      expecting = FIRST_ITEM;
      continue;
    }

    if (byte === CLOSE_BRACKET || byte === CLOSE_BRACE) {
      if (expecting === VALUE || depth === 0) break;
    } else {
      // A scalar: scanned and copied in one pass, but not kept until it is known to fit.
      let kind: number = byte === COLON ? SYMBOL : byte === QUOTE ? STRING : LITERAL;
      const start = kind === LITERAL ? at : at + 1;
      const run = kind === STRING ? STRING_RUN : isDigit(bytes[start]!) ? DIGIT_RUN : NAME_RUN;
      let next = start;
      let last = wordCount;
      let word: number;
      let stops: number;
      for (; (stops = stopsIn(run, word = view.getInt32(next, true))) === 0; next += 4) {
        if (last === lastWord) break lane;
        words[last++] = word;
      }
      const rest = 31 - Math.clz32(stops & -stops);
      words[last++] = word &= ~(-1 << (rest << 3));
      next += rest;
      const length = next - start;
      if (kind === STRING ? bytes[next++] !== QUOTE : next === start) break;
      if (run === DIGIT_RUN && (kind === SYMBOL || bytes[start] === ZERO && next > start + 1)) {
        break;
      }

      // What follows it makes it a label, a key, or an item or value.
      byte = bytes[next]!;
      if (byte === COLON) {
        const after = bytes[next + 1];
        if (kind === SYMBOL || run === DIGIT_RUN || after === COLON || after === SLASH) break;
        kind = kind === STRING ? quotedLabel : SYMBOL;
      } else {
        if (kind === LITERAL && run === NAME_RUN) {
          const first = words[wordCount];
          if (last !== wordCount + 2) break;
          if (word === 0 ? first !== TRUE && first !== NULL : first !== FALS || word !== E) break;
        }
        if (byte === SPACE) byte = bytes[++next]!;
        if (byte === EQUALS && kind !== LITERAL && bytes[++next] === GREATER) byte = COLON;
        else if (
          byte !== COMMA && byte !== CLOSE_BRACKET && byte !== CLOSE_BRACE &&
          (byte !== LF || expecting !== VALUE)
        ) break;
      }

      if (byte === COLON) {
        if (expecting === VALUE) break;
        if (openKind !== HASH) {
          tokens[open + NOTE] = note;
          tokens[end + KIND] = openKind = HASH;
          tokens[end + OUTER] = open;
          note = BRACELESS;
          open = end;
          end += SIZE;
        }
        note = withKey(note, signatureOf(words, wordCount, length));
        if (kind !== SYMBOL) {
          const outer = tokens[open + OUTER]!;
          if (tokens[outer + KIND] === SUBKEYS) tokens[outer + KIND] = ARRAY;
        }
      } else if (expecting !== VALUE) {
        if (openKind === HASH || openKind === ARGUMENTS && kind === LITERAL) break;
        if (kind !== SYMBOL && openKind === SUBKEYS) tokens[open + KIND] = openKind = ARRAY;
      }
      tokens[end + KIND] = kind;
      tokens[end + NEXT] = end + SIZE;
      tokens[end + TEXT] = wordCount;
      tokens[end + LENGTH] = length;
      end += SIZE;
      wordCount = last;
      if (byte === COLON) {
        at = next + 1;
        expecting = VALUE;
        continue;
      }
      at = next;
      lastCloser = 0;
    }

    // Closing brackets, and the comma after them.
    expecting = SEPARATOR;
    while (byte === CLOSE_BRACKET || byte === CLOSE_BRACE) {
      const closed = note;
      const inBraces = openKind === HASH && !(closed & BRACELESS);
      if (depth === 0 || byte !== (inBraces ? CLOSE_BRACE : CLOSE_BRACKET)) break lane;
      tokens[open + NEXT] = end;
      if (closed & MAY_REPEAT) {
        tokens[open + NOTE] = unresolved;
        unresolved = open;
      }
      open = tokens[open + OUTER]!;
      openKind = tokens[open + KIND]!;
      note = tokens[open + NOTE]!;
      if (closed & BRACELESS) continue;
      depth--;
      lastCloser = byte;
      byte = bytes[++at]!;
    }
    if (byte !== COMMA || depth === 0 && state.readsOneHash) break;
    at++;
    expecting = NEXT_ITEM;
  }

  tokens[open + NOTE] = note;
  scanner.at = at;
  tape.end = end;
  tape.wordCount = wordCount;
  state.expecting = expecting;
  state.open = open;
  state.depth = depth;
  state.lastCloser = lastCloser;
  for (; unresolved !== ROOT_TOKEN; unresolved = tape.note(unresolved)) {
    resolveDuplicateKeys(tape, unresolved);
  }
}
