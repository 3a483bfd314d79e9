import { hasEnvelopes, type Settings } from "../options/settings.ts";
import type { OptionsTreeOptions } from "../options/table.ts";
import { Patcher } from "../patch/patcher.ts";
import type { Notices } from "../records/notices.ts";
import { Kind, ROOT_TOKEN, type Tape } from "../tape/tape.ts";
import { treeChunks } from "../tree/print_json.ts";
import { Store } from "../tree/store.ts";
import { Folder } from "./folder.ts";
import { libraryNotices, librarySettings, type OnNotice } from "./library_notices.ts";
import { parseChunks, parseDocument } from "./parse_document.ts";
import { PointerReader } from "./pointer_reader.ts";
import { publicError, throwRejection, throwWithoutPlace } from "./populate_error.ts";
import { Printouts } from "./printouts.ts";
import { type Listener, Subscriptions } from "./subscriptions.ts";
import type { Operation, PatchOperation } from "./types.ts";
import type { Untyped, ValueAt, Whole } from "./value_at.ts";
import { valueOf } from "./values/read_values.ts";
import { withTapeWriter } from "./values/tape_writer.ts";
import { writeDocuments, writeInstruction } from "./values/write_value.ts";

interface Internals {
  store: Store;
  settings: Settings;
  printouts: Printouts;
  subscriptions: Subscriptions;
}

/** Gives the rest of the library access to a tree's private fields. */
export let internalsOf: (tree: OptionsTree) => Internals;

/**
 * A tree that accumulates updates, and reports each change as RFC 6902 operations. Every method
 * either does all of its work, or throws and changes nothing. Returned values share nothing with
 * the tree.
 *
 * @typeParam T The shape that the tree is expected to have. It types `toJSON`, and `get` and
 *   `subscribe` for a literal pointer. Nothing checks it at run time.
 *
 * @example Keep the first value of each key
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { OptionsTree } from "@populate/populate";
 *
 * const tree = new OptionsTree({ merge: "keep" });
 * tree.merge({ a: 1 }, { a: 2, b: 3 });
 * deepStrictEqual(tree.toJSON(), { a: 1, b: 3 });
 * ```
 */
export class OptionsTree<T = Untyped> {
  readonly #store = new Store();
  readonly #printouts = new Printouts(this.#store);
  readonly #subscriptions = new Subscriptions(this.#store);
  readonly #settings: Settings;
  readonly #notices: Notices | undefined;
  /** `onNotice` may call the tree, so notices wait until the current call has done its work. */
  readonly #waitingNotices: string[] = [];
  #forText: Folder | undefined;
  #forValues: Folder | undefined;
  #patcher: Patcher | undefined;
  #lookUp: PointerReader | undefined;

  static {
    internalsOf = (tree) => {
      tree.#store.checkIntact();
      return {
        store: tree.#store,
        settings: tree.#settings,
        printouts: tree.#printouts,
        subscriptions: tree.#subscriptions,
      };
    };
  }

  /**
   * Makes an empty tree.
   *
   * @param options How instructions are read and folded.
   * @throws {TypeError} If an option has a bad value, or conflicts with another.
   */
  constructor(options: OptionsTreeOptions = {}) {
    this.#settings = librarySettings(options, ["library"]);
    this.#notices = options.onNotice
      ? libraryNotices(this.#settings, (message) => this.#waitingNotices.push(message))
      : undefined;
  }

  /**
   * Makes a tree with initial contents. They are taken as data, so nothing in them is expanded and
   * no limit applies.
   *
   * @param value An object, another tree, or the JSON text of an object. It is copied.
   * @param options How later instructions are read and folded.
   * @returns The new tree.
   * @throws {PopulateError} If `value` is not a JSON object.
   * @throws {TypeError} If an option has a bad value, or conflicts with another.
   *
   * @example Start from saved JSON
   * ```ts
   * import { deepStrictEqual } from "node:assert/strict";
   * import { OptionsTree } from "@populate/populate";
   *
   * deepStrictEqual(OptionsTree.from('{"a": [1]}').toJSON(), { a: [1] });
   * ```
   */
  static from<T = Untyped>(value: object | string, options?: OptionsTreeOptions): OptionsTree<T>;
  /** The same without a type, which is the form that a subclass can override. */
  static from(value: object | string, options?: OptionsTreeOptions): OptionsTree;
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

  /**
   * Folds instructions into the tree.
   *
   * @param text Any number of instructions, in Ruby syntax or as JSON.
   * @returns The operations that describe the change. There are none if nothing changed.
   * @throws {PopulateError} If any instruction is bad. None is folded then.
   * @throws {TypeError} If `text` is not a string.
   *
   * @example Fold one instruction
   * ```ts
   * import { deepStrictEqual } from "node:assert/strict";
   * import { OptionsTree } from "@populate/populate";
   *
   * const patch = new OptionsTree().fold("populate :a => [:b]");
   * deepStrictEqual(patch, [{ op: "add", path: "/a", value: { b: {} } }]);
   * ```
   */
  fold(text: string): Operation[] {
    checkString("fold", text);
    this.#forText ??= new Folder(this.#store, this.#settings, throwRejection, this.#notices);
    return this.#fold(this.#forText, text, "text");
  }

  /**
   * Folds plain data into the tree. Each value is folded as its JSON text would be, so arrays stay
   * arrays.
   *
   * @param values Objects or arrays of objects, which are folded in order.
   * @returns The operations that describe the change. There are none if nothing changed.
   * @throws {PopulateError} If a value has no JSON form, is not an object or an array of objects,
   *   or is past a limit.
   *
   * @example Change one setting
   * ```ts
   * import { deepStrictEqual } from "node:assert/strict";
   * import { OptionsTree } from "@populate/populate";
   *
   * const tree = OptionsTree.from({ host: "a", port: 80 });
   * deepStrictEqual(tree.merge({ port: 81 }), [{ op: "replace", path: "/port", value: 81 }]);
   * ```
   */
  merge(...values: unknown[]): Operation[] {
    return withTapeWriter((writer) => {
      const { tape } = writer;
      // Several documents go through text, where all are checked before the first is folded.
      const isOneObject = values.length === 1 &&
        writer.writeArguments(values, this.#settings, true) &&
        tape.kind(tape.first(ROOT_TOKEN)) === Kind.HASH;
      const input = isOneObject ? tape : writeDocuments(values, hasEnvelopes(this.#settings));
      return this.#fold(this.#valueFolder, input);
    });
  }

  /**
   * Folds JavaScript values as the arguments of one instruction. An object's keys count as symbols,
   * and {@linkcode sym} makes a symbol elsewhere. An array of objects is therefore a list of
   * subkeys, and becomes one object. For data, use {@linkcode OptionsTree.merge}.
   *
   * @param values The arguments: bare keys, objects, or arrays of those.
   * @returns The operations that describe the change. There are none if nothing changed.
   * @throws {PopulateError} If a value has no JSON form, cannot be an argument, or is past a limit.
   *
   * @example Add a bare key and a list of subkeys
   * ```ts
   * import { deepStrictEqual } from "node:assert/strict";
   * import { OptionsTree } from "@populate/populate";
   *
   * const tree = new OptionsTree();
   * tree.populate("a", { b: [{ c: 1 }, { d: 2 }] });
   * deepStrictEqual(tree.toJSON(), { a: {}, b: { c: 1, d: 2 } });
   * ```
   */
  populate(...values: unknown[]): Operation[] {
    return withTapeWriter((writer) => {
      const isValid = writer.writeArguments(values, this.#settings);
      return this.#fold(this.#valueFolder, isValid ? writer.tape : writeInstruction(values));
    });
  }

  /**
   * Applies an RFC 6902 patch. All six operations are supported.
   *
   * @param patch The operations, or their JSON text.
   * @throws {PopulateError} If the patch is malformed, or an operation fails. None is applied then.
   *
   * @example Keep a second tree in step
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
    const subscriptions = this.#subscriptions;
    patcher.forgetCopies();
    this.#guard(() => {
      const [tape, token] = parseDocument(patch);
      this.#printouts.finishAll();
      patcher.applyPatch(tape, token);
      if (subscriptions.hasListeners) {
        subscriptions.record(valueOf(tape, token) as PatchOperation[]);
      }
    });
    subscriptions.deliver();
  }

  /**
   * Reads one value.
   *
   * @param pointer An RFC 6901 pointer such as `/a/0/b`. The empty string names the whole tree.
   * @returns A copy of the value, or `undefined` if there is none.
   * @throws {PopulateError} If the pointer is malformed.
   * @throws {TypeError} If `pointer` is not a string.
   *
   * @example Read an item of an array
   * ```ts
   * import { strictEqual } from "node:assert/strict";
   * import { OptionsTree } from "@populate/populate";
   *
   * strictEqual(OptionsTree.from({ hosts: ["a", "b"] }).get("/hosts/1"), "b");
   * ```
   */
  get<Pointer extends string>(pointer: Pointer): ValueAt<T, Pointer> {
    checkString("get", pointer);
    const lookUp = this.#lookUp ??= new PointerReader(this.#store);
    return this.#guard(() => lookUp.get(pointer)) as ValueAt<T, Pointer>;
  }

  /**
   * Calls a listener after each call, or instruction of a stream, that changed the value at a
   * pointer. Changes made in a listener are delivered afterwards, in order. If a listener throws,
   * the change stays and the others are called; then the call throws, or the stream errors.
   *
   * @param pointer An RFC 6901 pointer. There need not be a value there yet.
   * @param listener Takes the new value, or `undefined` if it is gone, and the whole patch.
   * @returns A function that ends the subscription.
   * @throws {PopulateError} If the pointer is malformed.
   * @throws {TypeError} If `pointer` is not a string, or `listener` is not a function.
   *
   * @example Follow one setting
   * ```ts
   * import { deepStrictEqual } from "node:assert/strict";
   * import { OptionsTree } from "@populate/populate";
   *
   * const tree = OptionsTree.from<{ host: string; port: number }>({ host: "a", port: 80 });
   * const ports: number[] = [];
   * const stop = tree.subscribe("/port", (port) => ports.push(port));
   * tree.merge({ host: "b" });
   * tree.merge({ port: 81 });
   * stop();
   * deepStrictEqual(ports, [81]);
   * ```
   */
  subscribe<Pointer extends string>(
    pointer: Pointer,
    listener: (value: ValueAt<T, Pointer>, patch: PatchOperation[]) => void,
  ): () => void {
    checkString("subscribe", pointer);
    if (typeof listener !== "function") {
      throw new TypeError(
        `Cannot subscribe: the listener must be a function, not ${typeof listener}`,
      );
    }
    return this.#guard(() => this.#subscriptions.add(pointer, listener as Listener));
  }

  /**
   * Reads the whole tree. To print it with exact numbers and key order, use {@linkcode stringify}.
   *
   * @returns A copy of the tree as a plain object.
   *
   * @example Use with `JSON.stringify`
   * ```ts
   * import { strictEqual } from "node:assert/strict";
   * import { OptionsTree } from "@populate/populate";
   *
   * strictEqual(JSON.stringify(OptionsTree.from({ a: 1 })), '{"a":1}');
   * ```
   */
  toJSON(): Whole<T> {
    return this.get("") as Whole<T>;
  }

  get #valueFolder(): Folder {
    return this.#forValues ??= new Folder(
      this.#store,
      { ...this.#settings, logs: false, after: undefined, scan: false },
      throwWithoutPlace,
      this.#notices,
    );
  }

  /**
   * Folds a text or a tape. Callers convert values first, because a getter or `toJSON` may call
   * this tree.
   */
  #fold(folder: Folder, input: string | Tape, source = ""): Operation[] {
    this.#printouts.finishAll();
    if (this.#notices) this.#notices.source = source;
    try {
      return this.#guard(() => {
        const patch = typeof input === "string" ? folder.foldText(input) : folder.foldTape(input);
        if (this.#subscriptions.hasListeners) this.#subscriptions.record(patch);
        return patch;
      });
    } finally {
      this.#callHandlers();
    }
  }

  #callHandlers(): void {
    const onNotice = this.#settings.onNotice as OnNotice;
    try {
      while (this.#waitingNotices.length > 0) onNotice!(this.#waitingNotices.shift()!);
    } finally {
      this.#subscriptions.deliver();
    }
  }

  /** Runs `work` unless the tree is damaged, and turns internal errors into `PopulateError`s. */
  #guard<T>(work: () => T): T {
    try {
      this.#store.checkIntact();
      return work();
    } catch (error) {
      throw publicError(error);
    }
  }
}

export function checkString(method: string, value: unknown): void {
  if (typeof value === "string") return;
  throw new TypeError(`Cannot ${method}: the argument must be a string, not ${typeof value}`);
}
