import { ByteBuffer } from "../../bytes/byte_buffer.ts";
import { byteCount } from "../../bytes/packed_text.ts";
import type { Printer } from "../../patch/change_printer.ts";
import { type Changes, Op } from "../../rule/changes.ts";
import { Node, type Store } from "../../tree/store.ts";
import type { Operation } from "../types.ts";
import { readJson } from "./read_json.ts";
import { deferredStrings, readNodeDeferred } from "./read_nodes.ts";
import { stringAt } from "./read_scalars.ts";
import { TextCache } from "./text_cache.ts";

const NEEDS_ESCAPE = /[~/]/;
const pathSegments = new TextCache((words, text, length) => {
  const key = stringAt(words, text, length);
  return `/${NEEDS_ESCAPE.test(key) ? key.replaceAll("~", "~0").replaceAll("/", "~1") : key}`;
});

/** Makes the operations that `PatchPrinter` would print, as values and without any text. */
export class OperationPrinter implements Printer {
  readonly needsOldValues: boolean;
  readonly #store: Store;
  readonly #oldValue = new ByteBuffer();
  #operations: Operation[] = [];

  constructor(store: Store, isInvertible: boolean) {
    this.#store = store;
    this.needsOldValues = isInvertible;
  }

  /** What has been printed since the last `take`. */
  get operations(): readonly Operation[] {
    return this.#operations;
  }

  take(): Operation[] {
    const operations = this.#operations;
    this.#operations = [];
    return operations;
  }

  /** Adds the operations of one patch, or none of them if it throws. */
  print(changes: Changes): void {
    const count = this.#operations.length;
    try {
      this.#addOperations(changes);
      deferredStrings.flush();
    } catch (error) {
      this.#operations.length = count;
      throw error;
    }
  }

  #addOperations(changes: Changes): void {
    const store = this.#store;
    const operations = this.#operations;
    // Siblings tend to change together, so the last parent's path is reused.
    let parent: number = Node.ROOT;
    let parentPath = "";
    for (let i = 0; i < changes.length; i++) {
      const node = changes.node(i);
      const op = changes.op(i);
      if (store.parent(node) !== parent) parentPath = this.#pathOf(parent = store.parent(node));
      const path = node === Node.ROOT ? "" : parentPath + this.#segmentOf(node);
      if (this.needsOldValues && op !== Op.ADD) {
        const test: Operation = { op: "test", path, value: null };
        changes.printOldValue(this.#oldValue, i);
        test.value = readJson(this.#oldValue.take(), test, "value");
        operations.push(test);
      }
      if (op === Op.REMOVE) {
        operations.push({ op: "remove", path } as Operation);
      } else {
        const operation: Operation = { op: op === Op.ADD ? "add" : "replace", path, value: null };
        operation.value = readNodeDeferred(store, node, operation, "value");
        operations.push(operation);
      }
    }
  }

  #pathOf(node: number): string {
    let path = "";
    for (; node > Node.ROOT; node = this.#store.parent(node)) path = this.#segmentOf(node) + path;
    return path;
  }

  #segmentOf(node: number): string {
    const store = this.#store;
    if (store.isItem(node)) return `/${store.index(node)}`;
    const { words } = store;
    return pathSegments.get(words, store.key(node), byteCount(words, store.key(node)));
  }
}
