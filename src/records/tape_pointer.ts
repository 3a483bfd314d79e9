import { IntStack } from "../bytes/int_stack.ts";
import { bytesOf, pack } from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";
import { segmentsOf } from "../options/paths.ts";
import { isSubkeyList } from "../tape/entries.ts";
import { DROPPED, Kind, type Tape } from "../tape/tape.ts";
import type { EmbeddedJson } from "./embedded_json.ts";

const { HASH, IGNORED } = Kind;

/** One part of a pointer. */
export interface Segment {
  /** `undefined` matches any key or index. */
  key: Int32Array | undefined;
  index: number;
}

/**
 * A list of locations on a tape, each with a key token and a value token. An array item is its own
 * key, and a bare key has the value `DROPPED`.
 */
export class Locations {
  readonly #entries = new IntStack();

  get length(): number {
    return this.#entries.length / 3;
  }

  clear(): void {
    this.#entries.length = 0;
  }

  /** In a value that `isData`, nothing is expanded. */
  push(key: number, value: number, isData: boolean): void {
    this.#entries.push(key);
    this.#entries.push(value);
    this.#entries.push(isData ? 1 : 0);
  }

  key(index: number): number {
    return this.#entries.get(index * 3);
  }

  value(index: number): number {
    return this.#entries.get(index * 3 + 1);
  }

  setValue(index: number, value: number): void {
    this.#entries.set(index * 3 + 1, value);
  }

  isData(index: number): boolean {
    return this.#entries.get(index * 3 + 2) === 1;
  }
}

/** Packs a string with the escapes that it has in JSON, as text on the tape is. */
export function packText(text: string): Int32Array {
  return pack(JSON.stringify(text).slice(1, -1));
}

/** The reverse of `packText`, for the packed text at `words[text]`. */
export function unpackText(words: Int32Array, text: number): string {
  return JSON.parse(`"${decode(bytesOf(words, text))}"`);
}

/** The two sides of `POINTER=TEXT`. */
export function splitCondition(condition: string): [pointer: string, text: string] {
  const sign = condition.indexOf("=");
  return [condition.slice(0, sign), condition.slice(sign + 1)];
}

/**
 * An RFC 6901 pointer into an instruction on the tape. It addresses the instruction as it would
 * look once folded into a tree.
 */
export class TapePointer {
  readonly text: string;
  readonly segments: readonly Segment[];
  readonly #startsAnywhere: boolean;
  readonly #expands: boolean;
  readonly #embedded: EmbeddedJson | undefined;
  /** The containers still to search. The key field holds how many segments are already matched. */
  readonly #pending = new Locations();
  readonly #found = new Locations();

  /** A leading `**` matches at any depth. Any other text before the first slash is ignored. */
  constructor(
    text: string,
    { expands, hasWildcards = false, embedded }: {
      expands: boolean;
      hasWildcards?: boolean;
      embedded?: EmbeddedJson | undefined;
    },
  ) {
    this.text = text;
    this.#startsAnywhere = text.startsWith("**");
    this.#expands = expands;
    this.#embedded = embedded;
    this.segments = segmentsOf(text).map((name) => ({
      key: hasWildcards && name === "*" ? undefined : packText(name),
      index: /^(?:0|[1-9]\d*)$/.test(name) ? Number(name) : -1,
    }));
  }

  /** Returns the locations that the pointer names below `top`. The next call reuses the list. */
  find(tape: Tape, top: number, isData: boolean): Locations {
    this.#found.clear();
    this.select(tape, top, isData, this.#found);
    return this.#found;
  }

  /** Adds the same locations to `found`. */
  select(tape: Tape, top: number, isData: boolean, found: Locations): void {
    const pending = this.#pending;
    pending.clear();
    if (this.segments.length === 0) found.push(DROPPED, top, isData);
    else if (tape.kind(top) >= HASH) pending.push(0, top, isData);
    for (let i = 0; i < pending.length; i++) {
      this.#lookIn(tape, pending.value(i), pending.key(i), pending.isData(i), found);
    }
  }

  #lookIn(tape: Tape, container: number, depth: number, isData: boolean, found: Locations): void {
    const { key, index } = this.segments[depth]!;
    const goesDeeper = this.#startsAnywhere && depth === 0;
    const hasPairs = tape.kind(container) === HASH;
    const isItem = isData && !hasPairs;
    const end = tape.next(container);
    let at = tape.first(container);
    for (let i = -1; at < end; at = hasPairs ? tape.nextKey(at) : tape.next(at)) {
      if (tape.kind(at) === IGNORED) continue;
      i++;
      const value = hasPairs ? tape.next(at) : isItem ? at : DROPPED;
      if (hasPairs && value === DROPPED) continue;
      if (value === DROPPED && tape.kind(at) >= HASH) {
        this.#pending.push(depth, at, false);
        continue;
      }
      const isMatch = !key || (isItem ? i === index : tape.hasText(at, key));
      if (!isMatch && !goesDeeper) continue;
      const holdsData = isData || !this.#expands || !isSubkeyList(tape, value);
      if (goesDeeper) this.#enter(tape, value, 0, holdsData);
      if (!isMatch) continue;
      if (depth + 1 === this.segments.length) found.push(at, value, holdsData);
      else this.#enter(tape, value, depth + 1, holdsData);
      // A hash has each key once.
      if (key && hasPairs && !goesDeeper) return;
    }
  }

  #enter(tape: Tape, value: number, depth: number, isData: boolean): void {
    if (value === DROPPED) return;
    const container = this.#embedded?.open(tape, value) ?? value;
    if (tape.kind(container) >= HASH) this.#pending.push(depth, container, isData);
  }
}
