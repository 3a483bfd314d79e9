/**
 * The rule in its plainest form: recursive, on ordinary values. A value is `{ symbol }`, `{ string }`,
 * `{ literal }`, `{ items }` or `{ pairs }`; a tree is a Map whose leaves are JSON text.
 */
export class Model {
  tree = new Map();

  constructor({ merge = "deep", flags = false, expand = true, symbols = "plain" } = {}) {
    Object.assign(this, { merge, flags, expand, symbols });
  }

  get writesBareKeys() {
    return this.merge === "keep" || this.merge === "replace";
  }

  populate(args) {
    const items = args.flatMap((arg) => arg.items ?? [arg]);
    if (this.merge !== "sync") return this.foldItems(this.tree, items);
    const snapshot = new Map();
    this.foldItems(snapshot, items);
    this.tree = inOrderOf(this.tree, snapshot);
  }

  foldItems(node, items) {
    for (const item of items) {
      if (item.pairs) this.foldPairs(node, item.pairs, this.expand);
      else if (this.flags) this.assign(node, nameOf(item), "true");
      else if (this.writesBareKeys || !node.has(nameOf(item))) this.open(node, nameOf(item));
    }
  }

  foldPairs(node, pairs, expands) {
    for (const [name, [key, value]] of lastWins(pairs)) {
      if (this.merge === "patch" && value.literal === "null") node.delete(name);
      else if (value.pairs) this.foldPairs(this.open(node, name), value.pairs, false);
      else if (expands && isSymbol(key) && isSubkeys(value)) {
        this.foldItems(this.open(node, name), value.items);
      } else this.assign(node, name, this.dataText(value));
    }
  }

  /** Where the old value wins, the writes go to a Map that is thrown away. */
  open(node, name) {
    if (node.get(name) instanceof Map && this.merge !== "replace") return node.get(name);
    const object = new Map();
    this.assign(node, name, object);
    return object;
  }

  assign(node, name, value) {
    const isFalsy = [undefined, "null", "false"].includes(node.get(name));
    if (this.merge !== "keep" || isFalsy) node.set(name, value);
  }

  dataText(value) {
    if (value.items) return `[${value.items.map((item) => this.dataText(item))}]`;
    if (value.pairs) {
      const entries = [...lastWins(value.pairs)];
      return jsonOf(new Map(entries.map(([name, [, item]]) => [name, this.dataText(item)])));
    }
    const prefix = isSymbol(value) && this.symbols === "prefixed" ? ":" : "";
    return value.literal ?? JSON.stringify(prefix + nameOf(value));
  }
}

/** The contents of `next`, in which the keys that `old` has too keep their places. */
function inOrderOf(old, next) {
  if (!(old instanceof Map && next instanceof Map)) return next;
  const names = [...old.keys(), ...next.keys()].filter((name) => next.has(name));
  return new Map(names.map((name) => [name, inOrderOf(old.get(name), next.get(name))]));
}

const isSymbol = (value) => "symbol" in value;
const lastWins = (pairs) => new Map(pairs.map((pair) => [nameOf(pair[0]), pair]));
const nameOf = (key) => key.symbol ?? key.string ?? (key.literal === "null" ? "" : key.literal);

function isSubkeys({ items }) {
  return items?.every((item) => isSymbol(item) || item.pairs?.every(([key]) => isSymbol(key)));
}

export function jsonOf(node) {
  if (!(node instanceof Map)) return node;
  return `{${[...node].map(([name, child]) => `${JSON.stringify(name)}:${jsonOf(child)}`)}}`;
}
