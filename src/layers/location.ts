/** Follows the path of a setting through the tree, as far as the tree has it. */

import { type PathPart, pointerFrom } from "../options/paths.ts";
import { printable, quoted } from "../printable.ts";
import { packText, unpackText } from "../records/tape_pointer.ts";
import { Fault } from "../rejection.ts";
import { openArray } from "../tree/open_array.ts";
import { Node, type Store } from "../tree/store.ts";
import { kindOfNode } from "./json_text.ts";

const { NONE, ROOT } = Node;

export interface Location {
  /** The keys and indexes up to the end of the path, or to its first missing or `null` value. */
  readonly names: readonly string[];
  /** The node that `names` lead to, or `NONE`. */
  readonly node: number;
  /** The object or array that has that node or is to get it. The root has `NONE`. */
  readonly parent: number;
  /** The rest of the path, for which objects and arrays have to be made. */
  readonly rest: readonly PathPart[];
}

/** Gives the key that a part of a path means in `object`, which is `NONE` if it is yet to be made. */
export type KeyChooser = (object: number, name: string) => string;

export function settingFault(reason: string, hint?: string): Fault {
  return new Fault({ code: "patch", reason, hint });
}

/** Names a place in a message. */
export function describe(names: readonly string[]): string {
  return names.length === 0 ? "the whole tree" : `\`${printable(pointerFrom(names))}\``;
}

export function keyOf(store: Store, member: number): string {
  return unpackText(store.words, store.key(member));
}

export function memberOf(store: Store, object: number, key: string): number {
  return store.find(object, packText(key), 0);
}

/** Throws a `Fault` if the path does not fit the tree. */
export function locate(store: Store, path: readonly PathPart[], chooseKey: KeyChooser): Location {
  const names: string[] = [];
  let [parent, node]: [number, number] = [NONE, ROOT];
  for (const { name } of path) {
    const kind = kindOfNode(store, node);
    if (kind === "null") break;
    parent = node;
    if (kind === "an object") {
      names.push(chooseKey(parent, name));
      node = memberOf(store, parent, names.at(-1)!);
    } else if (kind === "an array") {
      openArray(store, parent);
      const index = indexFrom(name, store.childCount(parent), names);
      names.push(String(index));
      node = store.itemAt(parent, index);
    } else {
      throw settingFault(`${describe(names)} is ${kind}, so it cannot hold ${quoted(name)}`);
    }
  }
  const rest = path.slice(names.length).map(({ name, isIndex }) => ({
    name: chooseKey(NONE, name),
    isIndex,
  }));
  const gap = rest.findIndex(({ name, isIndex }) => isIndex && name !== "0");
  if (gap >= 0) {
    const array = [...names, ...rest.slice(0, gap).map(({ name }) => name)];
    throw pastTheEnd(array, 0, rest[gap]!.name);
  }
  return { names, node, parent, rest };
}

function indexFrom(name: string, count: number, array: readonly string[]): number {
  // In a JSON Pointer, `-` is the place after the last item.
  if (name === "-") return count;
  if (!/^\d+$/.test(name)) {
    throw settingFault(`${describe(array)} is an array, and ${quoted(name)} is not an index`);
  }
  if (Number(name) > count) throw pastTheEnd(array, count, name);
  return Number(name);
}

function pastTheEnd(array: readonly string[], count: number, index: string): Fault {
  return settingFault(
    `${describe(array)} has ${count} item${count === 1 ? "" : "s"}, so ${quoted(index)} is too far`,
    `the index ${count} adds an item`,
  );
}
