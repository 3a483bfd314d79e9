import * as ascii from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { IntStack } from "../bytes/int_stack.ts";
import * as packed from "../bytes/packed_text.ts";
import type { Output } from "../options.ts";
import type { Changes } from "../rule/changes.ts";
import { Node, type Store } from "../tree/store.ts";
import { printValue } from "../tree/print_json.ts";

const { CLOSE_BRACE, CLOSE_BRACKET, COMMA, LF, ONE, OPEN_BRACKET, SLASH, TILDE, ZERO } = ascii;
const { bytesOf, copyText, pack } = packed;
const { ROOT } = Node;

const SLASHES = SLASH * 0x01010101;
const TILDES = TILDE * 0x01010101;

const ADD = pack('{"op":"add","path":"');
const REPLACE = pack('{"op":"replace","path":"');
const VALUE = pack('","value":');

type PatchFormat = Exclude<Output, "tree">;

/** Prints changes as lines of RFC 6902 operations. `out` only ever holds whole lines. */
export class PatchPrinter {
  readonly out: ByteBuffer = new ByteBuffer();
  readonly #store: Store;
  readonly #format: PatchFormat;
  readonly #keys = new IntStack();
  #eventStart: Int32Array = pack("");

  constructor(store: Store, format: PatchFormat) {
    this.#store = store;
    this.#format = format;
  }

  /** Names the source in the events from here on. */
  setSource(name: string): void {
    this.#eventStart = pack(`{"source":${JSON.stringify(name)},"line":`);
  }

  print(changes: Changes, line: number): void {
    if (changes.length === 0) return;
    const { out } = this;
    const start = out.length;
    try {
      if (this.#format === "ops") {
        this.#printOperations(changes, LF);
      } else if (this.#format === "patches") {
        this.#printPatch(changes);
      } else {
        out.pushText(this.#eventStart, 0);
        out.pushAscii(`${line},"patch":`);
        this.#printPatch(changes);
        out.push(CLOSE_BRACE);
      }
      out.push(LF);
    } catch (error) {
      out.length = start;
      throw error;
    }
  }

  #printPatch(changes: Changes): void {
    this.out.push(OPEN_BRACKET);
    this.#printOperations(changes, COMMA);
    this.out.push(CLOSE_BRACKET);
  }

  #printOperations(changes: Changes, separator: number): void {
    const { out } = this;
    for (let i = 0; i < changes.length; i++) {
      if (i > 0) out.push(separator);
      const node = changes.node(i);
      this.#printUpToValue(node, changes.isAdded(i) ? ADD : REPLACE);
      printValue(out, this.#store, node);
      out.push(CLOSE_BRACE);
    }
  }

  #printUpToValue(node: number, opening: Int32Array): void {
    const store = this.#store;
    const keys = this.#keys;
    const { out } = this;
    const { words } = store;
    let pathWords = 0;
    let specials = 0;
    for (; node !== ROOT; node = store.parent(node)) {
      let at = store.key(node);
      keys.push(at);
      for (let word = -1; word >>> 24 !== 0; pathWords++) {
        word = words[at++]!;
        specials |= zeroBytes(word ^ SLASHES) | zeroBytes(word ^ TILDES);
      }
    }
    // An escape doubles a byte, and each key's last word has a byte to spare for its slash.
    out.reserve(pathWords * 8 + 64);
    const { view } = out;
    let end = copyText(view, out.length, opening, 0);
    while (keys.length > 0) {
      view.setUint8(end++, SLASH);
      const key = keys.pop();
      end = specials === 0
        ? copyText(view, end, words, key)
        : copyEscaped(view, end, bytesOf(words, key));
    }
    out.length = copyText(view, end, VALUE, 0);
  }
}

/** Not 0 if any of the four bytes is. */
function zeroBytes(word: number): number {
  return word - 0x01010101 & ~word & 0x80808080;
}

function copyEscaped(view: DataView, end: number, key: Uint8Array): number {
  for (const byte of key) {
    if (byte === TILDE || byte === SLASH) view.setUint8(end++, TILDE);
    view.setUint8(end++, byte === TILDE ? ZERO : byte === SLASH ? ONE : byte);
  }
  return end;
}
