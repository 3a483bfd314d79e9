import { isTree, type Tree } from "./json_lines.ts";

function pointerTo(parent: string, key: string): string {
  return `${parent}/${/[~/]/.test(key) ? key.replaceAll("~", "~0").replaceAll("/", "~1") : key}`;
}

/** Merges as one would by hand, and adds the operations to `patch`. */
export function merge(target: Tree, update: Tree, pointer: string, patch: unknown[]): unknown[] {
  for (const key in update) {
    const before = target[key];
    const value = update[key];
    if (before === value) continue;
    if (isTree(before) && isTree(value)) {
      merge(before, value, pointerTo(pointer, key), patch);
      continue;
    }
    if (Array.isArray(value) && JSON.stringify(before) === JSON.stringify(value)) continue;
    target[key] = value;
    patch.push({
      op: before === undefined ? "add" : "replace",
      path: pointerTo(pointer, key),
      value,
    });
  }
  return patch;
}
