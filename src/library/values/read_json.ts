import * as ascii from "../../bytes/ascii.ts";
import { decode } from "../../bytes/utf8.ts";
import { parseChunks } from "../parse_document.ts";
import { throwWithoutPlace } from "../populate_error.ts";
import type { JsonValue } from "../types.ts";
import { type Container, type Key, NO_HOLDER, put } from "./containers.ts";
import { literalOf, unescape } from "./read_scalars.ts";
import { valueOf } from "./read_values.ts";

const { BACKSLASH, CLOSE_BRACE, CLOSE_BRACKET, COLON, COMMA, OPEN_BRACE, OPEN_BRACKET, QUOTE } =
  ascii;
const ENDS_LITERAL = ascii.byteSet(/[,\]}]/);

/** Matches numbers whose digits `JSON.parse` may lose. A match inside a string costs only time. */
const INEXACT_NUMBER =
  /[:,[]-?(?:[\d.]{16}|[\d.]+[eE]|\d+\.\d*0[,\]}]|0\.0{6})|[:,[]-0[,\]}]|^[-\d]/;
/** Well below the longest string that engines allow. */
const MAX_DECODED = 2 ** 28;

/** Parses JSON that came from a tree. The caller stores the result as `holder[key]`. */
export function readJson(json: Uint8Array, holder: object = NO_HOLDER, key: Key = 0): JsonValue {
  const text = json.length > MAX_DECODED ? undefined : decode(json);
  if (text === undefined) return valueOf(...parseChunks([json], throwWithoutPlace), holder, key);
  return INEXACT_NUMBER.test(text) ? parseExactly(text, holder, key) : JSON.parse(text);
}

/** Parses JSON and keeps the digits of its numbers. A tree's JSON is valid and compact. */
function parseExactly(json: string, top: object, topKey: Key): JsonValue {
  const outer: Container[] = [];
  let container: Container | undefined;
  let key = topKey;
  for (let at = 0, expectsKey = false;;) {
    const start = at;
    const first = json.charCodeAt(at++);
    if (first === COMMA || first === COLON) {
      expectsKey = first === COMMA && !Array.isArray(container);
      continue;
    }
    if (first === CLOSE_BRACKET || first === CLOSE_BRACE) {
      if (outer.length === 0) return container!;
      container = outer.pop();
      continue;
    }
    if (Array.isArray(container)) key = container.length;
    let value: JsonValue;
    if (first === OPEN_BRACKET || first === OPEN_BRACE) {
      expectsKey = first === OPEN_BRACE;
      const inner = expectsKey ? {} : [];
      if (container) {
        put(container, key, inner);
        outer.push(container);
      }
      container = inner;
      continue;
    } else if (first === QUOTE) {
      for (let code; (code = json.charCodeAt(at++)) !== QUOTE;) if (code === BACKSLASH) at++;
      value = unescape(json.slice(start + 1, at - 1));
    } else {
      while (ENDS_LITERAL[json.charCodeAt(at)] === 0) at++;
      value = literalOf(json.slice(start, at), container ?? top, key);
    }
    if (!container) return value;
    if (expectsKey) key = value as string;
    else put(container, key, value);
  }
}
