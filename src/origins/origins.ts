import { Field, Node, Type } from "../tree/node_layout.ts";
import type { Store } from "../tree/store.ts";

const { NONE, ROOT } = Node;

/** Where a value was written. The line is 0 if the source has no lines. */
export interface Origin {
  readonly source: string;
  readonly line: number;
}

/** `SOURCE:LINE`, or the source alone if it has no lines. */
export function describeOrigin({ source, line }: Origin): string {
  return line > 0 ? `${source}:${line}` : source;
}

/**
 * The origin of each value of a tree. An array has one origin, which its contents share. An object
 * has that of the last layer that gave it a value.
 *
 * Nothing is erased when a node is freed. So whoever adds a node to the tree must note its origin,
 * or it would have that of the value that was last stored in its place.
 */
export class Origins {
  /** The name of the input whose instructions are being folded. */
  source = "";
  readonly #store: Store;
  /** These have a slot for each node, so a source's name is dropped with its last value. */
  readonly #sources: (string | undefined)[] = [];
  readonly #lines: number[] = [];

  constructor(store: Store) {
    this.#store = store;
  }

  /** Returns `undefined` for a value that was in the tree from the start. */
  of(node: number): Origin | undefined {
    const store = this.#store;
    let owner = node;
    for (let above = node; above !== ROOT;) {
      above = store.parent(above);
      if (store.type(above) === Type.ARRAY) owner = above;
    }
    const slot = owner / Field.SIZE;
    const source = this.#sources[slot];
    return source === undefined ? undefined : { source, line: this.#lines[slot]! };
  }

  /** Notes a value that was written without the rule, with all that is in it and around it. */
  note(top: number, source: string, line: number): void {
    for (let node = top; node !== NONE; node = this.#store.following(node, top)) {
      this.set(node, source, line);
    }
    this.noteEdit(top, source, line);
  }

  /** Notes that a container has been edited, as by a removal. Its contents keep their origins. */
  noteEdit(container: number, source: string, line: number): void {
    for (let node = container; node !== ROOT; node = this.#store.parent(node)) {
      this.set(node, source, line);
    }
    this.set(ROOT, source, line);
  }

  /** Sets the origin of this node alone. */
  set(node: number, source: string, line: number): void {
    const slot = node / Field.SIZE;
    // An array with a wide gap would turn into a slow dictionary.
    while (this.#lines.length < slot) {
      this.#sources.push(undefined);
      this.#lines.push(0);
    }
    this.#sources[slot] = source;
    this.#lines[slot] = line;
  }
}
