import { deepStrictEqual, doesNotMatch, ok } from "node:assert/strict";
import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { processTest, ROOT } from "../support/process.js";

/** A folder may import only from those before it. The files directly in `src` stand at ".". */
const ORDER = `. options bytes wasm input tape parser records tree rule patch origins engine readers
  pipeline formats layers library system load files cli cluster`.split(/\s+/);
const NPM_IMPORTERS = ["cluster/nats/client.ts", "formats/packages.ts"];
const folderOf = (file) =>
  file.includes("/") ? ORDER.find((folder) => file.startsWith(`${folder}/`)) : ".";

function readSource() {
  const files = readdirSync(`${ROOT}src`, { recursive: true }).filter((file) =>
    file.endsWith(".ts")
  );
  return new Map(files.map((file) => {
    const code = Deno.readTextFileSync(`${ROOT}src/${file}`).replace(/\/\*\*.*?\*\//gs, "");
    const imports = [...code.matchAll(/(?:from |import\()"(\.[^"]*)"/g)];
    return [file, { code, imports: imports.map(([, path]) => join(dirname(file), path)) }];
  }));
}

processTest("imports run one way, and only the commands touch Deno or Node", () => {
  const source = readSource();
  for (const [file, { code, imports }] of source) {
    const rank = ORDER.indexOf(folderOf(file));
    ok(rank >= 0, `${file} is in a folder that has no place in the order`);
    for (const other of imports) ok(ORDER.indexOf(folderOf(other)) <= rank, `${file}: ${other}`);
    if (file.startsWith("cluster/")) ok(!imports.some((it) => it.startsWith("cli/")), file);
    if (rank < ORDER.indexOf("system")) doesNotMatch(code, /\bDeno\.|"node:/, file);
    // Deno downloads a package that it sees imported at the start of every run, except for types.
    const values = code.replace(/^import type [^;]*;/gm, "");
    if (!NPM_IMPORTERS.includes(file)) doesNotMatch(values, /"npm:/, file);
  }
  // Files that import nothing that is left are taken away, so only a circle remains.
  for (let size = 0; size !== source.size;) {
    size = source.size;
    for (const [file, { imports }] of source) {
      if (!imports.some((other) => source.has(other))) source.delete(file);
    }
  }
  deepStrictEqual([...source.keys()], []);
});
