/** `--merge sync --key /id` on `JSON.parse` and fast-json-patch's `compare`. */

import jsonPatch from "fast-json-patch";
import { printPatches, type Tree } from "./json_lines.ts";

const records = new Map<unknown, Tree>();
printPatches((record) => {
  const before = records.get(record.id);
  records.set(record.id, record);
  if (!before) return [{ op: "add", path: `/${record.id}`, value: record }];
  const patch = jsonPatch.compare(before, record);
  for (const operation of patch) operation.path = `/${record.id}${operation.path}`;
  return patch;
});
