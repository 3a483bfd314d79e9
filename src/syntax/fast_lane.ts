import * as ascii from "../bytes/ascii.ts";
import type { ByteBuffer } from "../bytes/byte_buffer.ts";
import * as packed from "../bytes/packed_text.ts";
import { resolveDuplicateKeys } from "./duplicate_keys.ts";
import { Expect, type ParseState } from "./parse_state.ts";
import * as plain from "./plain_words.ts";
import { Field, Kind, Note, type Tape, withKey } from "./tape.ts";

const { COLON, COMMA, DOT, EQUALS, GREATER, LF, QUOTE, SPACE, ZERO } = ascii;
const { OPEN_BRACE, OPEN_BRACKET, CLOSE_BRACE, CLOSE_BRACKET } = ascii;
const { SYMBOL, STRING, LITERAL, HASH, ARRAY, SUBKEYS, ARGUMENTS } = Kind;
const { KIND, NEXT, TEXT, TEXT_HASH, OUTER, NOTE, SIZE } = Field;
const { BRACELESS, MAY_REPEAT } = Note;
const { FIRST_ITEM, NEXT_ITEM, VALUE, SEPARATOR } = Expect;
const { digitStops, nameStops, stringStops } = plain;
const { HASH_SEED, mixHash, pack } = packed;
const [TRUE, NULL, FALS, E] = [pack("true")[0]!, pack("null")[0]!, ...pack("false")];

export function readPlainTokens(
  state: ParseState,
  tape: Tape,
  source: ByteBuffer,
  at: number,
  quotedLabel: number,
): number {
  const { bytes, view } = source;
  const { tokens, words } = tape;
  const lastToken = tokens.length - 2 * SIZE;
  let { end, wordCount } = tape;
  let { expecting, open, depth, lastCloser } = state;
  let openKind = tokens[open + KIND]!;
  let note = tokens[open + NOTE]!;

  lane: while (end <= lastToken) {
    let byte = bytes[at]!;
    if (byte === SPACE) byte = bytes[++at]!;
    const isValue = expecting === VALUE;
    if (byte === OPEN_BRACKET || byte === OPEN_BRACE) {
      if (depth >= state.maxDepth || bytes[at + 1] === DOT) break;
      if (!isValue && (openKind === HASH || (byte === OPEN_BRACKET && openKind === ARGUMENTS))) {
        break;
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
    if (byte !== CLOSE_BRACKET && byte !== CLOSE_BRACE) {
      let kind: number = byte === COLON ? SYMBOL : byte === QUOTE ? STRING : LITERAL;
      const start = kind === LITERAL ? at : at + 1;
      const isNumber = kind !== STRING && (bytes[start]! - ZERO) >>> 0 < 10;
      let next = start;
      let last = wordCount;
      let hash = HASH_SEED;
      for (;; next += 4) {
        if (last === words.length) break lane;
        let word = view.getInt32(next, true);
        const stops = kind === STRING
          ? stringStops(word)
          : isNumber
          ? digitStops(word)
          : nameStops(word);
        const stop = stops & -stops;
        word &= (stop >>> 7) - 1;
        words[last++] = word;
        hash = mixHash(hash, word);
        if (stop === 0) continue;
        next += 31 - Math.clz32(stop) >> 3;
        break;
      }
      const length = next - start;
      if (kind === STRING ? bytes[next++] !== QUOTE : length === 0) break;
      if (isNumber && (kind === SYMBOL || (length > 1 && bytes[start] === ZERO))) break;

      byte = bytes[next]!;
      let isKey = false;
      if (byte === COLON) {
        if (kind === SYMBOL || isNumber || bytes[next + 1] === COLON) break;
        kind = kind === STRING ? quotedLabel : SYMBOL;
        isKey = true;
      } else {
        if (byte === SPACE) byte = bytes[++next]!;
        if (kind === LITERAL && !isNumber) {
          const word = words[wordCount];
          if (
            length === 4
              ? word !== TRUE && word !== NULL
              : word !== FALS || words[wordCount + 1] !== E
          ) break;
        }
        if (byte === EQUALS && bytes[++next] === GREATER && kind !== LITERAL) isKey = true;
        else if (
          byte !== COMMA && byte !== CLOSE_BRACKET && byte !== CLOSE_BRACE &&
          !(isValue && byte === LF)
        ) break;
      }

      if (isKey) {
        if (isValue) break;
        if (openKind !== HASH) {
          tokens[open + NOTE] = note;
          tokens[end + KIND] = openKind = HASH;
          tokens[end + OUTER] = open;
          note = BRACELESS;
          open = end;
          end += SIZE;
        }
        note = withKey(note, hash);
        if (kind !== SYMBOL) {
          const outer = tokens[open + OUTER]!;
          if (tokens[outer + KIND] === SUBKEYS) tokens[outer + KIND] = ARRAY;
        }
      } else if (!isValue) {
        if (openKind === HASH || (kind === LITERAL && openKind === ARGUMENTS)) break;
        if (kind !== SYMBOL && openKind === SUBKEYS) tokens[open + KIND] = openKind = ARRAY;
      }
      tokens[end + KIND] = kind;
      tokens[end + NEXT] = end + SIZE;
      tokens[end + TEXT] = wordCount;
      tokens[end + TEXT_HASH] = hash;
      end += SIZE;
      wordCount = last;
      if (isKey) {
        at = next + 1;
        expecting = VALUE;
        continue;
      }
      at = next;
      lastCloser = 0;
    } else if (isValue || depth === 0) break;

    expecting = SEPARATOR;
    while (byte === CLOSE_BRACKET || byte === CLOSE_BRACE) {
      if (depth === 0 || (byte === CLOSE_BRACE) !== (openKind === HASH && note >= 0)) break lane;
      const wasBraceless = note < 0;
      tokens[open + NEXT] = end;
      if (note & MAY_REPEAT) resolveDuplicateKeys(tape, open);
      open = tokens[open + OUTER]!;
      openKind = tokens[open + KIND]!;
      note = tokens[open + NOTE]!;
      if (wasBraceless) continue;
      depth--;
      lastCloser = byte;
      byte = bytes[++at]!;
    }
    if (byte !== COMMA) break;
    at++;
    expecting = NEXT_ITEM;
  }

  tokens[open + NOTE] = note;
  tape.end = end;
  tape.wordCount = wordCount;
  state.expecting = expecting;
  state.open = open;
  state.depth = depth;
  state.lastCloser = lastCloser;
  return at;
}
