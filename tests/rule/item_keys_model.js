/** `--item-key` and `--arrays` on plain values, with recursion and no thought for speed. */

const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

export function keyAt(item, pointer) {
  const key = pointer.split("/").slice(1)
    .reduce((value, name) => typeof value === "object" ? value?.[name] : undefined, item);
  return typeof key === "object" ? undefined : key;
}

export function canonical(value) {
  const sorted = (_, it) =>
    isObject(it) ? Object.fromEntries(Object.keys(it).sort().map((key) => [key, it[key]])) : it;
  return JSON.stringify(value, sorted);
}

/** The pointer that the items of these arrays are matched by, if any. */
export function pointerFor(arrays, { itemKey }) {
  const pointer = itemKey.find((it) =>
    arrays.flat().every((item) => keyAt(item, it) !== undefined)
  );
  const isUnique = (array) => new Set(array.map((it) => keyAt(it, pointer))).size === array.length;
  return pointer && arrays.every(isUnique) ? pointer : undefined;
}

/** Moves down one part of each `[parts, mode]` in `paths`. */
function inside(options, key) {
  if (!options.paths) return options;
  const paths = options.paths.filter(([[first]]) => first === "*" || first === `${key}`)
    .map(([parts, mode]) => [parts.slice(1), mode]);
  return { ...options, paths };
}

export function meet(old, next, options) {
  const here = options.paths?.findLast(([parts]) => parts.length === 0);
  if (here) options = { ...options, arrays: here[1], itemKey: [] };
  if (isObject(next)) return meetObjects(isObject(old) ? old : {}, next, options);
  if (!Array.isArray(next)) return next;
  const pointer = pointerFor(Array.isArray(old) ? [old, next] : [next], options);
  if (pointer) return meetItems(Array.isArray(old) ? old : [], next, pointer, options);
  return Array.isArray(old) ? meetUnkeyed(old, next, options) : next;
}

function meetObjects(old, next, options) {
  const kept = Object.entries(old).filter(([key]) => options.merge !== "sync" || key in next);
  const result = Object.fromEntries(kept);
  for (const [key, value] of Object.entries(next)) {
    if (value === null && options.merge === "patch") delete result[key];
    else result[key] = meet(old[key], value, inside(options, key));
  }
  return result;
}

function meetItems(old, next, pointer, options) {
  const twinIn = (array, item) => array.find((it) => keyAt(it, pointer) === keyAt(item, pointer));
  const optionsFor = (item) => inside(options, next.indexOf(item));
  const kept = old.flatMap((item) => {
    const twin = twinIn(next, item);
    return twin ? [meet(item, twin, optionsFor(twin))] : options.merge === "sync" ? [] : [item];
  });
  const added = next.filter((item) => !twinIn(old, item));
  return [...kept, ...added.map((item) => meet(undefined, item, optionsFor(item)))];
}

function meetUnkeyed(old, next, { arrays }) {
  const indexIn = (array, item) => array.findIndex((it) => canonical(it) === canonical(item));
  if (arrays === "append") return [...old, ...next];
  if (arrays === "union") {
    return next.reduce((all, item) => indexIn(all, item) < 0 ? [...all, item] : all, old);
  }
  if (arrays !== "unordered") return next;
  const kept = [];
  const spare = [...next];
  for (const item of old) {
    if (indexIn(spare, item) >= 0) kept.push(item), spare.splice(indexIn(spare, item), 1);
  }
  // Of equal new items, the first are the ones that are added.
  const added = next.filter((item) =>
    indexIn(spare, item) >= 0 && spare.splice(indexIn(spare, item), 1)
  );
  return [...kept, ...added];
}
