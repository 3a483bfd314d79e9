import { DEFAULTS } from "../options/settings.ts";
import { ruleFor } from "../rule/rule_for.ts";
import { sameValue } from "../tree/compare.ts";
import { Store } from "../tree/store.ts";
import { parseChunks } from "./parse_document.ts";
import { PointerReader } from "./pointer_reader.ts";
import { throwWithoutPlace } from "./populate_error.ts";
import type { JsonValue, PatchOperation } from "./types.ts";
import { readJson } from "./values/read_json.ts";
import { writeValue } from "./values/write_value.ts";

export type Listener = (value: JsonValue | undefined, patch: PatchOperation[]) => void;

/** The JSON text of a value, or `undefined` where there is none. */
type Json = Uint8Array | undefined;

interface Subscription {
  readonly pointer: string;
  readonly listener: Listener;
  /** The value after the last change that was recorded. */
  json: Json;
}

/**
 * The listeners of one tree. Whoever changes the tree calls `record` at once, and `deliver` when
 * other code may run. Values wait as text, so that each listener gets copies of its own.
 */
export class Subscriptions {
  readonly #reader: PointerReader;
  readonly #active = new Set<Subscription>();
  readonly #due: { subscription: Subscription; json: Json; patch: Uint8Array }[] = [];
  #isDelivering = false;
  /** Is shown each patch before any listener runs. It counts as a listener itself. */
  observer: ((patch: readonly PatchOperation[]) => void) | undefined;

  constructor(store: Store) {
    this.#reader = new PointerReader(store);
  }

  get hasListeners(): boolean {
    return this.#active.size > 0 || this.observer !== undefined;
  }

  /** Returns the function that ends the subscription. */
  add(pointer: string, listener: Listener): () => void {
    const subscription = { pointer, listener, json: this.#reader.json(pointer) };
    this.#active.add(subscription);
    return () => void this.#active.delete(subscription);
  }

  /** Queues a call for each listener whose value differs after `patch`, the latest change. */
  record(patch: readonly PatchOperation[]): void {
    this.observer?.(patch);
    let patchJson: Json;
    for (const subscription of this.#active) {
      if (!patch.some((operation) => mayChange(operation, subscription.pointer))) continue;
      const json = this.#reader.json(subscription.pointer);
      if (sameJson(json, subscription.json)) continue;
      subscription.json = json;
      patchJson ??= new TextEncoder().encode(writeValue(patch, "json"));
      this.#due.push({ subscription, json, patch: patchJson });
    }
  }

  /** Makes the queued calls, and those that they cause. Then it throws the first error of any. */
  deliver(): void {
    if (this.#isDelivering || this.#due.length === 0) return;
    this.#isDelivering = true;
    const errors: unknown[] = [];
    while (this.#due.length > 0) {
      for (const { subscription, json, patch } of this.#due.splice(0)) {
        if (!this.#active.has(subscription)) continue;
        const { listener } = subscription;
        try {
          listener(json && readJson(json), readJson(patch) as PatchOperation[]);
        } catch (error) {
          errors.push(error);
        }
      }
    }
    this.#isDelivering = false;
    if (errors.length > 0) throw errors[0];
  }
}

export function pathsWrittenBy(operation: PatchOperation): string[] {
  if (operation.op === "test") return [];
  return operation.op === "move" ? [operation.from, operation.path] : [operation.path];
}

/** Whether an operation is at, above or below the pointer, or can shift an item on its way. */
function mayChange(operation: PatchOperation, pointer: string): boolean {
  return pathsWrittenBy(operation).some((path) => {
    if (contains(path, pointer) || contains(pointer, path)) return true;
    const parent = path.slice(0, path.lastIndexOf("/") + 1);
    return operation.op !== "replace" && pointer.startsWith(parent) &&
      /^\d+(?:\/|$)/.test(pointer.slice(parent.length));
  });
}

function contains(outer: string, inner: string): boolean {
  return inner.startsWith(outer) && (inner.length === outer.length || inner[outer.length] === "/");
}

/** Compares as the rule does: digits count, and the order of keys does not. */
function sameJson(a: Json, b: Json): boolean {
  if (!a || !b || a.length !== b.length) return a === b;
  if (a.every((byte, index) => byte === b[index])) return true;
  if (!sameByteCounts(a, b)) return false;
  const store = new Store();
  const rule = ruleFor(store, DEFAULTS, false);
  const load = (json: Uint8Array): number => {
    const holder = store.createHolder();
    rule.fill(holder, ...parseChunks([json], throwWithoutPlace));
    return holder;
  };
  return sameValue(store, load(a), load(b), "any key order");
}

/** Another order of keys keeps every byte, so this spares most changes the parsing. */
function sameByteCounts(a: Uint8Array, b: Uint8Array): boolean {
  const counts = new Int32Array(256);
  for (let i = 0; i < a.length; i++) {
    counts[a[i]!]!++;
    counts[b[i]!]!--;
  }
  return counts.every((count) => count === 0);
}
