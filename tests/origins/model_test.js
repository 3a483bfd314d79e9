import { deepStrictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { Node, Type } from "../../src/tree/store.ts";
import { cutAt, utf8 } from "../support/fold.js";
import { check, cuts, instructions, ruleOptions } from "../support/generators.js";
import { Model } from "../support/model.js";
import { trackedTree } from "./support.js";

/** The origins of the scalars, arrays and empty objects below `object`, in their order. */
function leafOrigins({ store, origins }, object = Node.ROOT, found = []) {
  for (let node = store.firstChild(object); node !== Node.NONE; node = store.nextSibling(node)) {
    const hasKeys = store.type(node) === Type.OBJECT && store.childCount(node) > 0;
    if (hasKeys) leafOrigins({ store, origins }, node, found);
    else found.push(origins.of(node));
  }
  return found;
}

/** The model of the rule, which also remembers the source of each value that it takes. */
class SourceModel extends Model {
  source = "";
  #sources = new WeakMap();

  #take(node, name) {
    if (!this.#sources.has(node)) this.#sources.set(node, new Map());
    this.#sources.get(node).set(name, this.source);
  }

  open(node, name) {
    if (this.merge !== "keep") this.#take(node, name);
    return super.open(node, name);
  }

  assign(node, name, value) {
    const isFalsy = [undefined, "null", "false"].includes(node.get(name));
    if (this.merge !== "keep" || isFalsy) this.#take(node, name);
    super.assign(node, name, value);
  }

  leafSources(node = this.tree) {
    return [...node].flatMap(([name, child]) =>
      child instanceof Map && child.size > 0
        ? this.leafSources(child)
        : this.merge === "sync"
        ? this.source
        : this.#sources.get(node).get(name)
    );
  }
}

Deno.test("origins: values of Ruby instructions have the sources of the model", async () => {
  const merges = fc.constantFrom("deep", "keep", "replace", "patch", "sync");
  await check(
    fc.property(instructions, ruleOptions, merges, (list, others, merge) => {
      const options = { ...others, merge };
      const [tree, model] = [trackedTree(options), new SourceModel(options)];
      // The second round repeats every value.
      [...list, ...list].forEach(({ args, text }, i) => {
        tree.read(model.source = `source ${i}`, text);
        model.populate(args);
        deepStrictEqual(leafOrigins(tree).map(({ source }) => source), model.leafSources());
      });
    }),
    1500,
  );
});

/** A member is `{ key, value, breaks }`, with `breaks` line ends before it. Keys may repeat. */
const { members } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("null", "false", "1", '"s"'),
    fc.constantFrom("[]", "[]", "[1]", '[{"id":1}]', '[{"id":2,"n":1}]'),
    tie("members"),
  ),
  members: fc.array(
    fc.record({ key: fc.constantFrom(..."abc"), value: tie("value"), breaks: fc.nat(2) }),
    { maxLength: 3 },
  ),
}));
const record = fc.record({
  id: fc.constantFrom("p", "q"),
  isGone: fc.nat(5).map((n) => n === 0),
  members,
});

/** Writes documents, and gives each member the line that its key is on. */
class Writer {
  text = "";

  get line() {
    return this.text.split("\n").length;
  }

  object(members) {
    this.text += "{";
    const written = members.map(({ key, value, breaks }, i) => {
      this.text += `${i > 0 ? "," : ""}${"\n ".repeat(breaks)}"${key}":`;
      const { line } = this;
      if (breaks === 2) this.text += "\n ";
      if (typeof value === "string") this.text += value;
      return { key, line, value: typeof value === "string" ? value : this.object(value) };
    });
    this.text += "}";
    return written;
  }
}

/** Folds members into a Map of `{ origin, value }`. An array's text only tells if it is empty. */
function foldMembers(object, members, source, options) {
  const { merge, arrays, itemKey, ignore } = options;
  const last = new Map(members.map((member) => [member.key, member]));
  if (ignore) last.delete("c");
  for (const key of object.keys()) if (merge === "sync" && !last.has(key)) object.delete(key);
  for (const [key, { line, value }] of last) {
    const old = object.get(key)?.value;
    const oldWins = merge === "keep" && ![undefined, "null", "false"].includes(old);
    const origin = { source, line };
    if (value === "null" && merge === "patch") {
      object.delete(key);
    } else if (typeof value === "string") {
      const addsUp = merge !== "sync" && (arrays ? /^\[[^\]]/ : itemKey && /^\[\{/);
      const addsNothing = value === "[]" && addsUp && typeof old === "string" && addsUp.test(old);
      if (!oldWins && !addsNothing) object.set(key, { origin, value });
    } else {
      const inner = old instanceof Map && merge !== "replace" ? old : new Map();
      if (!oldWins) object.set(key, { origin, value: inner });
      foldMembers(inner, value, source, options);
    }
  }
}

/** Finds or makes the object that a record is folded into, which no merge mode replaces. */
function enter(object, key, origin, { merge }) {
  const old = object.get(key);
  if (!old || merge !== "keep") object.set(key, { origin, value: old?.value ?? new Map() });
  return object.get(key).value;
}

function modelOrigins(object) {
  return [...object.values()].flatMap(({ origin, value }) =>
    value instanceof Map && value.size > 0 ? modelOrigins(value) : origin
  );
}

const merging = fc.constantFrom(
  ...["deep", "keep", "replace", "patch", "sync"].map((merge) => ({ merge })),
  ...["deep", "patch"].flatMap((merge) => ["append", "union"].map((arrays) => ({ merge, arrays }))),
  ...["deep", "patch", "sync"].map((merge) => ({ merge, itemKey: "/id" })),
);
const ENVELOPES = { take: "/row", key: "../id", deleteWhen: "/gone=true" };
const placing = fc.constantFrom({}, { under: "u" }, ENVELOPES, { ...ENVELOPES, under: "u" });
const ignoring = fc.constantFrom({}, {}, { ignore: "**/c" });

Deno.test("origins: values of JSON documents have the sources and lines of the model", async () => {
  const sources = fc.array(fc.array(record, { maxLength: 3 }), { minLength: 2, maxLength: 5 });
  await check(
    fc.property(sources, merging, placing, ignoring, cuts, (sources, a, b, c, cuts) => {
      const options = { ...a, ...b, ...c };
      const [tree, model] = [trackedTree(options), new Map()];
      sources.forEach((records, i) => {
        const [source, writer] = [`source ${i}`, new Writer()];
        for (const { id, isGone, members } of records) {
          if (options.take) writer.text += `{"id":"${id}","gone":${isGone},\n "row":`;
          const origin = { source, line: writer.line };
          const written = writer.object(members);
          writer.text += options.take ? "\n }\n" : "\n";
          if (options.take && isGone) {
            const parent = options.under ? model.get("u") : { value: model };
            // Without a record, the deletion is where its envelope starts.
            const line = written.length > 0 ? origin.line : origin.line - 1;
            if (parent?.value.delete(id)) parent.origin = { source, line };
            continue;
          }
          if (options.take && written.length === 0) continue;
          let object = model;
          // A whole document under a key is the value of that key, so `replace` drops the old one.
          if (options.under && !options.take && options.merge === "replace") model.delete("u");
          if (options.under) object = enter(object, "u", origin, options);
          if (options.take) object = enter(object, id, origin, options);
          foldMembers(object, written, source, options);
        }
        tree.read(source, ...cutAt(utf8(writer.text), cuts));
        deepStrictEqual(leafOrigins(tree), modelOrigins(model));
      });
    }),
    2000,
  );
});
