import { bytesOf } from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";
import { unicodeEscape } from "../printable.ts";
import { openArray } from "../tree/open_array.ts";
import { CHUNK_SIZE } from "../tree/print_json.ts";
import { Node, type Store, Type } from "../tree/store.ts";

const { NONE } = Node;
const encoder = new TextEncoder();

/** Text that starts with a letter and has no indicators. Anything else is quoted, to be safe. */
const WORDS = /^[\p{L}_/][\p{L}\p{N}_./@+ -]*(?<! )$/u;
/** Words that YAML 1.1 or 1.2 would read as a boolean, a null or a number. */
const NO_STRING = /^(?:y|n|yes|no|on|off|true|false|null|e[-+]?\d+)$/i;
/** Characters that JSON allows in a string, but that YAML forbids or takes for a line break. */
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;
/** YAML allows a key of up to 1,024 characters without a `?` before it. */
const LONG_KEY = 1000;

/** The value of `top` as block YAML that readers of 1.1 and 1.2 agree on. It opens all arrays. */
export function* yamlChunks(store: Store, top: number): Generator<Uint8Array> {
  let text = "";
  let depth = -1;
  // After a dash, the first entry of an object or array goes on the same line.
  let isAtLineStart = true;
  for (let node = top; node !== NONE;) {
    openArray(store, node);
    const child = store.firstChild(node);
    if (node !== top) {
      const indent = "  ".repeat(depth);
      text += (isAtLineStart ? indent : "") +
        (store.isItem(node) ? "- " : keyOf(store, node, indent));
      isAtLineStart = !store.isItem(node);
      if (isAtLineStart) text += child === NONE ? " " : "\n";
    }
    if (child !== NONE) {
      node = child;
      depth++;
    } else {
      text += `${scalarOf(store, node)}\n`;
      isAtLineStart = true;
      for (; node !== top && store.nextSibling(node) === NONE; depth--) node = store.parent(node);
      node = node === top ? NONE : store.nextSibling(node);
    }
    if (text.length < CHUNK_SIZE && node !== NONE) continue;
    yield encoder.encode(text);
    text = "";
  }
}

function keyOf(store: Store, node: number, indent: string): string {
  const key = stringOf(decode(bytesOf(store.words, store.key(node))));
  return key.length < LONG_KEY ? `${key}:` : `? ${key}\n${indent}:`;
}

function scalarOf(store: Store, node: number): string {
  if (!store.isLeaf(node)) return store.type(node) === Type.OBJECT ? "{}" : "[]";
  const json = decode(bytesOf(store.words, store.text(node), store.textLength(node)));
  if (store.type(node) === Type.STRING) return stringOf(json);
  // In YAML 1.1, a number with an exponent needs a point and the exponent's sign.
  return json.replace(
    /^(-?\d+)(\.\d+)?([eE])([-+])?/,
    (_, whole, fraction = ".0", e, sign = "+") => whole + fraction + e + sign,
  );
}

/** `json` is a string as JSON spells it, whose escapes YAML's double quotes share. */
function stringOf(json: string): string {
  if (WORDS.test(json) && !NO_STRING.test(json)) return json;
  return `"${json.replace(UNPRINTABLE, (character) => unicodeEscape(character.charCodeAt(0)))}"`;
}
