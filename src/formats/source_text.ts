import { placeOf } from "../readers/place.ts";
import type { Place } from "../rejection.ts";
import type { Positions } from "./document_writer.ts";

/** More characters than an excerpt shows on either side of its place. */
const REACH = 64;
const LOW_SURROGATE = /[\udc00-\udfff]/g;

/** Finds the line, column and excerpt for an offset in a text. */
export class SourceText implements Positions {
  readonly #text: string;
  readonly #lineStarts = [0];
  /** The last place that was described, so that many on one long line take linear time. */
  #last = { offset: 0, column: 1 };

  constructor(text: string) {
    this.#text = text;
    for (const { index, 0: end } of text.matchAll(/\r\n?|\n/g)) {
      this.#lineStarts.push(index + end.length);
    }
  }

  lineAt(offset: number): number {
    const starts = this.#lineStarts;
    let [low, high] = [1, starts.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (starts[middle]! <= offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  placeAt(offset: number): Place {
    const text = this.#text;
    // What is missing at the end of the text is shown after its last character.
    if (offset >= text.length) offset = text.trimEnd().length;
    const line = this.lineAt(offset);
    const start = this.#lineStarts[line - 1]!;
    const encoder = new TextEncoder();
    const before = text.slice(Math.max(start, offset - REACH), offset);
    const bytes = encoder.encode(`${before}${text.slice(offset, offset + REACH)}\n`);
    const place = placeOf(bytes, 0, encoder.encode(before).length, line);
    return { ...place, column: this.#columnAt(start, offset) };
  }

  #columnAt(start: number, offset: number): number {
    const isFurtherOn = this.#last.offset >= start && this.#last.offset <= offset;
    const from = isFurtherOn ? this.#last : { offset: start, column: 1 };
    const characters = this.#text.slice(from.offset, offset).replace(LOW_SURROGATE, "").length;
    this.#last = { offset, column: from.column + characters };
    return this.#last.column;
  }
}
