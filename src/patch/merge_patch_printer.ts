import { LF } from "../bytes/ascii.ts";
import { ByteBuffer } from "../bytes/byte_buffer.ts";
import { byteCount, pack } from "../bytes/packed_text.ts";
import { decode } from "../bytes/utf8.ts";
import { pointerFrom } from "../options/paths.ts";
import { quoted } from "../printable.ts";
import type { Notices } from "../records/notices.ts";
import { packText, unpackText } from "../records/tape_pointer.ts";
import { type Changes, Op } from "../rule/changes.ts";
import { isNull } from "../tree/compare.ts";
import { printValue } from "../tree/print_json.ts";
import { Node, Store, Type } from "../tree/store.ts";
import { ChangePrinter, Layout } from "./change_printer.ts";

const { NONE, ROOT } = Node;
const { JSON_TEXT, OBJECT } = Type;
const NULL = pack("null");
const NULL_LENGTH = "null".length;

/**
 * `--output merge-patch`: prints an RFC 7396 merge patch for each instruction. Each is first built
 * in a tree of its own, since changes with a common parent need not come one after another.
 */
export class MergePatchPrinter extends ChangePrinter {
  readonly #store: Store;
  readonly #notices: Notices | undefined;
  readonly #patch = new Store();
  readonly #json = new ByteBuffer();
  #line = 0;

  constructor(store: Store, notices?: Notices) {
    super(Layout.PATCH_LINES, true);
    this.#store = store;
    this.#notices = notices;
  }

  protected printLines(changes: Changes, line: number): void {
    this.#line = line;
    this.#patch.clear();
    this.#patch.collectGarbage();
    for (let i = 0; i < changes.length; i++) {
      const member = this.#addMemberFor(changes.node(i));
      if (changes.op(i) === Op.ADD || this.#patch.type(member) !== OBJECT) continue;
      this.#json.length = 0;
      changes.printOldValue(this.#json, i);
      this.#removeOldKeys(member, JSON.parse(decode(this.#json.bytes, 0, this.#json.length)));
    }
    printValue(this.out, this.#patch, ROOT);
    this.out.push(LF);
  }

  /** Puts what is now at a changed node's path into the patch, and returns its node there. */
  #addMemberFor(changed: number): number {
    const [store, patch] = [this.#store, this.#patch];
    if (changed === ROOT) return this.#copy(ROOT, ROOT);
    const path = this.#pathTo(changed);
    const last = path.pop()!;
    let parent: number = ROOT;
    for (const node of path) {
      const known = patch.find(parent, store.words, store.key(node));
      parent = known === NONE ? this.#append(parent, store.words, store.key(node)) : known;
    }
    // An array may have several changes, and a key may have been removed and added again.
    const known = patch.find(parent, store.words, store.key(last));
    if (known !== NONE) return known;
    const member = this.#append(parent, store.words, store.key(last));
    const current = store.find(store.parent(last), store.words, store.key(last));
    if (current !== NONE) return this.#copy(current, member);
    patch.setLeaf(member, JSON_TEXT, NULL, 0, NULL_LENGTH);
    return member;
  }

  /** The nodes below the root that lead to `node`, or to the first array, which is written whole. */
  #pathTo(node: number): number[] {
    const path: number[] = [];
    for (; node !== ROOT; node = this.#store.parent(node)) {
      if (this.#store.isItem(node)) path.length = 0;
      else path.push(node);
    }
    return path.reverse();
  }

  /** Gives `member` the value of `top`, and returns it. Only objects are copied node by node. */
  #copy(top: number, member: number): number {
    const store = this.#store;
    /** The objects that are being copied, each followed by its copy. */
    const open: number[] = [];
    for (let node = top; node !== NONE;) {
      while (node !== top && open.at(-2) !== store.parent(node)) open.length -= 2;
      const copy = node === top ? member : this.#append(open.at(-1)!, store.words, store.key(node));
      if (store.type(node) === OBJECT) {
        open.push(node, copy);
        node = store.following(node, top);
      } else {
        this.#copyAsText(node, copy);
        node = store.after(node, top);
      }
    }
    return member;
  }

  #copyAsText(node: number, copy: number): void {
    const json = this.#json;
    json.length = 0;
    printValue(json, this.#store, node);
    this.#patch.setLeaf(copy, JSON_TEXT, json.asPackedText(), 0, json.length);
    if (!isNull(this.#store, node)) return;
    this.#notices?.remark("stored null", this.#line, () => this.#describeNull(node));
  }

  /** A merge patch never overwrites one object with another, so it must name the keys that go. */
  #removeOldKeys(top: number, oldValue: unknown): void {
    const patch = this.#patch;
    const pending: [number, unknown][] = [[top, oldValue]];
    for (let next; (next = pending.pop());) {
      const [object, old] = next;
      if (typeof old !== "object" || old === null || Array.isArray(old)) continue;
      for (const [name, value] of Object.entries(old)) {
        const key = packText(name);
        const kept = patch.find(object, key, 0);
        if (kept === NONE) {
          patch.setLeaf(this.#append(object, key, 0), JSON_TEXT, NULL, 0, NULL_LENGTH);
        } else if (patch.type(kept) === OBJECT) pending.push([kept, value]);
      }
    }
  }

  #append(object: number, words: Int32Array, key: number): number {
    return this.#patch.append(object, words, key, byteCount(words, key));
  }

  #describeNull(node: number): string {
    const store = this.#store;
    const names = this.#pathTo(node).map((it) => unpackText(store.words, store.key(it)));
    return `${quoted(pointerFrom(names))} is null, which in a merge patch removes its key; ` +
      "to keep it, use --output patches";
  }
}
