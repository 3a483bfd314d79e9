import { type OptionsTreeOptions, type Settings, settle } from "../options.ts";
import { treeChunks } from "../tree/print_json.ts";
import { Patcher } from "../patch/patcher.ts";
import { Store } from "../tree/store.ts";
import { provideAllParts } from "./all_parts.ts";
import { Folder } from "./folder.ts";
import { LookUp } from "./look_up.ts";
import { parseChunks, parseDocument } from "./parse_document.ts";
import { publicError, throwRejection, throwWithoutPlace } from "./populate_error.ts";
import { withTapeWriter } from "./tape_writer.ts";
import type { JsonObject, JsonValue, Operation, PatchOperation } from "./types.ts";
import { writeInstruction } from "./write_value.ts";

provideAllParts();

/** How the rest of the library gets at a tree. */
export let internalsOf: (tree: OptionsTree) => { store: Store; settings: Settings };

/**
 * One accumulating options tree. Every method either does all of its work or throws a
 * {@linkcode PopulateError} and changes nothing. Returned values share nothing with the tree.
 *
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { OptionsTree, sym } from "@populate/populate";
 *
 * const tree = new OptionsTree({ merge: "deep" });
 * tree.fold("populate :a => [:b]");
 * tree.populate(sym("c"), { a: [{ d: 1 }] });
 * deepStrictEqual(tree.get("/a/d"), 1);
 * deepStrictEqual(tree.toJSON(), { a: { b: {}, d: 1 }, c: {} });
 * ```
 */
export class OptionsTree {
  readonly #store = new Store();
  readonly #settings: Settings;
  #forText: Folder | undefined;
  #forValues: Folder | undefined;
  #patcher: Patcher | undefined;
  #lookUp: LookUp | undefined;

  static {
    internalsOf = (tree) => {
      tree.#store.checkIntact();
      return { store: tree.#store, settings: tree.#settings };
    };
  }

  /** Makes an empty tree. Throws a `TypeError` for an option's bad value. */
  constructor(options: OptionsTreeOptions = {}) {
    this.#settings = settle(options);
  }

  /**
   * Makes a tree that starts as `value`: an object, another tree, or JSON text. It is all data, so
   * nothing in it is expanded and no limit applies.
   *
   * ```ts
   * import { deepStrictEqual } from "node:assert/strict";
   * import { OptionsTree } from "@populate/populate";
   *
   * const tree = OptionsTree.from({ a: { b: 1 } });
   * deepStrictEqual(tree.fold("populate :a => [:b => 1, :c]"), [{ op: "add", path: "/a/c", value: {} }]);
   * ```
   */
  static from(value: object | string, options?: OptionsTreeOptions): OptionsTree {
    const tree = new OptionsTree(options);
    tree.#guard(() => {
      const parsed = value instanceof OptionsTree
        ? parseChunks(treeChunks(internalsOf(value).store), throwWithoutPlace)
        : parseDocument(value);
      new Patcher(tree.#store).loadTree(...parsed);
    });
    return tree;
  }

  /** Folds in the instructions in `text`, and returns the operations that describe the change. */
  fold(text: string): Operation[] {
    checkString("fold", text);
    const folder = this.#forText ??= new Folder(this.#store, this.#settings, throwRejection);
    return this.#guard(() => folder.foldText(text));
  }

  /**
   * Folds in JavaScript values as the arguments of one instruction, and returns the operations.
   * An object's keys count as symbols, and {@linkcode sym} makes a symbol elsewhere.
   */
  populate(...values: unknown[]): Operation[] {
    const folder = this.#forValues ??= new Folder(this.#store, {
      ...this.#settings,
      logs: false,
      after: undefined,
      scan: false,
    }, throwWithoutPlace);
    return withTapeWriter((writer) => {
      const isAcceptable = writer.writeArguments(values, this.#settings);
      return this.#guard(() =>
        isAcceptable ? folder.foldTape(writer.tape) : folder.foldText(writeInstruction(values))
      );
    });
  }

  /**
   * Applies any RFC 6902 patch, given as operations or as its line of JSON.
   *
   * ```ts
   * import { deepStrictEqual } from "node:assert/strict";
   * import { OptionsTree } from "@populate/populate";
   *
   * const [source, mirror] = [new OptionsTree(), new OptionsTree()];
   * mirror.apply(source.fold("populate :a => [:b]"));
   * deepStrictEqual(mirror.toJSON(), { a: { b: {} } });
   * ```
   */
  apply(patch: readonly PatchOperation[] | string): void {
    const patcher = this.#patcher ??= new Patcher(this.#store);
    patcher.forgetCopies();
    this.#guard(() => patcher.applyPatch(...parseDocument(patch)));
  }

  /** A copy of the value at an RFC 6901 pointer such as `/a/0/b`, or `undefined` if it is absent. */
  get(pointer: string): JsonValue | undefined {
    checkString("get", pointer);
    const lookUp = this.#lookUp ??= new LookUp(this.#store);
    return this.#guard(() => lookUp.get(pointer));
  }

  /** A copy of the whole tree. To print it exactly, use {@linkcode stringify}. */
  toJSON(): JsonObject {
    return this.get("") as JsonObject;
  }

  #guard<T>(work: () => T): T {
    try {
      this.#store.checkIntact();
      return work();
    } catch (error) {
      throw publicError(error);
    }
  }
}

function checkString(method: string, value: unknown): void {
  if (typeof value === "string") return;
  throw new TypeError(`Cannot ${method}: the argument must be a string, not ${typeof value}`);
}
