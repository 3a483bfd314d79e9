/** A Debezium change log, with or without its schema, on `JSON.parse`, a `Map` and `compare`. */

import jsonPatch from "fast-json-patch";
import { printPatches, type Tree } from "./json_lines.ts";

const records = new Map<unknown, Tree>();
printPatches((line) => {
  const event = (line.payload ?? line) as Tree;
  const record = (event.after ?? event.before) as Tree;
  const path = `/${record.id}`;
  if (event.op === "d") return records.delete(record.id) ? [{ op: "remove", path }] : [];
  const before = records.get(record.id);
  records.set(record.id, record);
  if (!before) return [{ op: "add", path, value: record }];
  const patch = jsonPatch.compare(before, record);
  for (const operation of patch) operation.path = path + operation.path;
  return patch;
});
