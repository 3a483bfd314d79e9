import { hasEnvelopes, type Settings } from "../options/settings.ts";
import type { OptionsTreeOptions } from "../options/table.ts";
import { treeChunks } from "../tree/print_json.ts";
import { Patcher } from "../patch/patcher.ts";
import type { Notices } from "../records/notices.ts";
import { Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { Store } from "../tree/store.ts";
import { Folder } from "./folder.ts";
import { libraryNotices, librarySettings, type OnNotice } from "./library_notices.ts";
import { LookUp } from "./look_up.ts";
import { parseChunks, parseDocument } from "./parse_document.ts";
import { publicError, throwRejection, throwWithoutPlace } from "./populate_error.ts";
import { Printouts } from "./printouts.ts";
import { withTapeWriter } from "./values/tape_writer.ts";
import type { JsonObject, JsonValue, Operation, PatchOperation } from "./types.ts";
import { writeDocuments, writeInstruction } from "./values/write_value.ts";

interface Internals {
  store: Store;
  settings: Settings;
  printouts: Printouts;
}

/** How the rest of the library gets at a tree. */
export let internalsOf: (tree: OptionsTree) => Internals;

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
  readonly #printouts = new Printouts(this.#store);
  readonly #settings: Settings;
  readonly #notices: Notices | undefined;
  /** A handler may call the tree, so notices wait until the call that caused them has done its work. */
  readonly #waitingNotices: string[] = [];
  #forText: Folder | undefined;
  #forValues: Folder | undefined;
  #patcher: Patcher | undefined;
  #lookUp: LookUp | undefined;

  static {
    internalsOf = (tree) => {
      tree.#store.checkIntact();
      return {
        store: tree.#store,
        settings: tree.#settings,
        printouts: tree.#printouts,
      };
    };
  }

  /** Makes an empty tree. Throws a `TypeError` for an option's bad value. */
  constructor(options: OptionsTreeOptions = {}) {
    this.#settings = librarySettings(options, ["library"]);
    this.#notices = options.onNotice
      ? libraryNotices(this.#settings, (message) => this.#waitingNotices.push(message))
      : undefined;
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
    this.#forText ??= new Folder(this.#store, this.#settings, throwRejection, this.#notices);
    return this.#fold(this.#forText, text, "text");
  }

  /**
   * Folds in plain data, and returns the operations. Each value is folded as its JSON text would
   * be, so arrays stay arrays.
   *
   * ```ts
   * import { deepStrictEqual } from "node:assert/strict";
   * import { OptionsTree } from "@populate/populate";
   *
   * const tree = new OptionsTree();
   * tree.merge({ port: 80, servers: [{ host: "a" }, { host: "b" }] }, { port: 8080 });
   * deepStrictEqual(tree.toJSON(), { port: 8080, servers: [{ host: "a" }, { host: "b" }] });
   * ```
   */
  merge(...values: unknown[]): Operation[] {
    return withTapeWriter((writer) => {
      const { tape } = writer;
      // Several documents must all be accepted before the first is folded, which text does best.
      const isOneObject = values.length === 1 &&
        writer.writeArguments(values, this.#settings, true) &&
        tape.kind(tape.first(ROOT_TOKEN)) === Kind.HASH;
      const input = isOneObject ? tape : writeDocuments(values, hasEnvelopes(this.#settings));
      return this.#fold(this.#valueFolder, input);
    });
  }

  /**
   * Folds in JavaScript values as the arguments of one instruction, and returns the operations.
   * An object's keys count as symbols, and {@linkcode sym} makes a symbol elsewhere. So an array of
   * objects is a list of subkeys, and becomes one object: for data, use {@linkcode OptionsTree.merge}.
   */
  populate(...values: unknown[]): Operation[] {
    return withTapeWriter((writer) => {
      const isAcceptable = writer.writeArguments(values, this.#settings);
      return this.#fold(this.#valueFolder, isAcceptable ? writer.tape : writeInstruction(values));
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
    this.#guard(() => {
      const [tape, token] = parseDocument(patch);
      this.#printouts.finishAll();
      patcher.applyPatch(tape, token);
    });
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

  get #valueFolder(): Folder {
    return this.#forValues ??= new Folder(
      this.#store,
      { ...this.#settings, logs: false, after: undefined, scan: false },
      throwWithoutPlace,
      this.#notices,
    );
  }

  /** Folds a text or a tape. Values are turned into one of these first, since that can run their code. */
  #fold(folder: Folder, input: string | Tape, source = ""): Operation[] {
    this.#printouts.finishAll();
    if (this.#notices) this.#notices.source = source;
    try {
      return this.#guard(() =>
        typeof input === "string" ? folder.foldText(input) : folder.foldTape(input)
      );
    } finally {
      const onNotice = this.#settings.onNotice as OnNotice;
      while (this.#waitingNotices.length > 0) onNotice!(this.#waitingNotices.shift()!);
    }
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
