/** Matches the names of environment variables to the keys of the tree. */

import type { PathPart } from "../options/paths.ts";
import { quoted } from "../printable.ts";
import { openArray } from "../tree/open_array.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { keyOf, type Location, memberOf, settingFault } from "./location.ts";

const { NONE } = Node;

/** What the variables of `--env PREFIX` start with. `APP_` means the same as `APP`. */
export function variablePrefix(env: string): string {
  return env.replace(/_?$/, "_");
}

/** `rest` is what follows the prefix in a variable's name. */
export function pathOfVariable(rest: string): PathPart[] {
  const names = rest.split("__");
  if (names.includes("")) throw settingFault("a part of the name is empty", "`__` divides keys");
  return names.map((name) => ({ name, isIndex: false }));
}

/** The key that a part of a variable's name means in `object`, which may be `NONE`. */
export function keyForPart(store: Store, object: number, part: string): string {
  if (object === NONE) return part.toLowerCase();
  if (memberOf(store, object, part) !== NONE) return part;
  const [key, other] = similarMembers(store, object, part).map((node) => keyOf(store, node));
  if (other === undefined) return key ?? part.toLowerCase();
  throw settingFault(
    `${quoted(part)} could mean the key ${quoted(key!)} or ${quoted(other)}`,
    "spell that part of the name exactly as the key",
  );
}

/**
 * If a variable adds a key that spells a path of the tree with single `_`, returns its name after
 * the prefix with `__` in those places.
 */
export function withDoubleUnderscores(
  store: Store,
  path: readonly PathPart[],
  { names, node, parent }: Location,
): string | undefined {
  if (node !== NONE) return undefined;
  const parts = path.map(({ name }) => name);
  const at = names.length - 1;
  const divided = divide(store, parent, parts[at]!.split("_"));
  return divided && parts.toSpliced(at, 1, ...divided).join("__");
}

/** Groups `words` into the parts of a path that exists below `top`, if there is one. */
function divide(store: Store, top: number, words: string[]): string[] | undefined {
  const pending = [{ node: top, parts: [] as string[], start: 0 }];
  // Extra underscores give many ways to reach a node, and each node is only tried once.
  const seen = new Set<number>();
  for (const { node, parts, start } of pending) {
    for (let end = words.length; end > start; end--) {
      const part = words.slice(start, end).join("_");
      for (const child of childrenNamed(store, node, part)) {
        if (end === words.length) return [...parts, part];
        if (!seen.has(child)) pending.push({ node: child, parts: [...parts, part], start: end });
        seen.add(child);
      }
    }
  }
}

function childrenNamed(store: Store, node: number, part: string): number[] {
  if (store.type(node) === Type.OBJECT) return similarMembers(store, node, part);
  if (!/^\d+$/.test(part)) return [];
  openArray(store, node);
  const item = store.isLeaf(node) ? NONE : store.itemAt(node, Number(part));
  return item === NONE ? [] : [item];
}

/** The members whose keys equal `part` when letter case, `_` and `-` are ignored. */
function similarMembers(store: Store, object: number, part: string): number[] {
  const wanted = simplify(part);
  const members = [];
  for (let node = store.firstChild(object); node !== NONE; node = store.nextSibling(node)) {
    if (simplify(keyOf(store, node)) === wanted) members.push(node);
  }
  return members;
}

/** Upper case is used because it is the same for `ß` and `ss`, and for both forms of sigma. */
function simplify(name: string): string {
  return name.replace(/[_-]/g, "").toUpperCase();
}
