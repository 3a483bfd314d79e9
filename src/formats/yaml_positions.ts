import type { Place } from "../rejection.ts";
import type { Positions } from "./document_writer.ts";
import { SourceText } from "./source_text.ts";

/** Up to this offset, counting line ends is faster than making a table of them. */
const NEAR = 64;

/** Translates the offsets in the current document of a stream, whose lines end in LF. */
export class StreamPositions implements Positions {
  #text = "";
  #linesBefore = 0;
  /** Most documents are asked only for their first line, and never need this. */
  #source: SourceText | undefined;

  begin(text: string, firstLine: number): void {
    this.#text = text;
    this.#linesBefore = firstLine - 1;
    this.#source = undefined;
  }

  lineAt(offset: number): number {
    if (offset > NEAR) return this.#linesBefore + this.#table.lineAt(offset);
    let line = this.#linesBefore + 1;
    for (let at = 0; at < offset; at++) if (this.#text[at] === "\n") line++;
    return line;
  }

  placeAt(offset: number): Place {
    const place = this.#table.placeAt(offset);
    return { ...place, line: this.#linesBefore + place.line };
  }

  get #table(): SourceText {
    return this.#source ??= new SourceText(this.#text);
  }
}
