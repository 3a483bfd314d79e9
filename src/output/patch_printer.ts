import * as ascii from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { IntStack } from "../bytes/int_stack.ts";
import { bytesOf, pack } from "../bytes/packed_text.ts";
import type { Output } from "../options.ts";
import type { Changes } from "../tree/changes.ts";
import { Node, type Store } from "../tree/store.ts";
import { printValue } from "./json.ts";

const { CLOSE_BRACE, CLOSE_BRACKET, COMMA, LF, OPEN_BRACKET, SLASH, TILDE } = ascii;
const { ROOT } = Node;

const ADD = pack('{"op":"add","path":"');
const REPLACE = pack('{"op":"replace","path":"');
const VALUE = pack('","value":');

export type PatchFormat = Exclude<Output, "tree">;

/** Prints changes as lines of RFC 6902 operations. `out` only ever holds whole lines. */
export class PatchPrinter {
  readonly out: ByteBuffer = new ByteBuffer();
  readonly #store: Store;
  readonly #format: PatchFormat;
  readonly #path = new IntStack();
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
      out.pushText(changes.isAdded(i) ? ADD : REPLACE, 0);
      this.#printPointer(changes.node(i));
      out.pushText(VALUE, 0);
      printValue(out, this.#store, changes.node(i));
      out.push(CLOSE_BRACE);
    }
  }

  #printPointer(node: number): void {
    const store = this.#store;
    const path = this.#path;
    for (; node !== ROOT; node = store.parent(node)) path.push(node);
    while (path.length > 0) {
      this.out.push(SLASH);
      this.#printKey(store.words, store.key(path.pop()));
    }
  }

  #printKey(words: Int32Array, key: number): void {
    const { out } = this;
    if (!needsEscapes(words, key)) return out.pushText(words, key);
    for (const byte of bytesOf(words, key)) {
      if (byte === TILDE) out.pushAscii("~0");
      else if (byte === SLASH) out.pushAscii("~1");
      else out.push(byte);
    }
  }
}

/** Whether any of the four bytes of `word` is `byte`. */
function holds(word: number, byte: number): boolean {
  const difference = word ^ byte * 0x01010101;
  return (difference - 0x01010101 & ~difference & 0x80808080) !== 0;
}

function needsEscapes(words: Int32Array, key: number): boolean {
  for (;;) {
    const word = words[key++]!;
    if (holds(word, SLASH) || holds(word, TILDE)) return true;
    if (word >>> 24 === 0) return false;
  }
}
