/**
 * Compiles `kernel/assembly/`, which is AssemblyScript, and what that imports from `src/`, into
 * `src/wasm/binary.ts`. The numbers that both sides must agree on are written to
 * `kernel/assembly/layout.ts` from their one definition. `--debug` keeps names, for a profiler.
 */

import { readdirSync } from "node:fs";
import * as ascii from "../src/bytes/ascii.ts";
import { Marking } from "../src/engine/marking.ts";
import { Dialect } from "../src/parser/dialect.ts";
import { Expect } from "../src/parser/parse_state.ts";
import { Layout } from "../src/patch/change_printer.ts";
import { PATH_ALLOWANCE } from "../src/rule/collapse_changes.ts";
import { BRACELESS, Field, Kind, ROOT_TOKEN, SPACED } from "../src/tape/tape.ts";
import { Node, Type } from "../src/tree/node_layout.ts";
import * as memory from "../src/wasm/memory_map.ts";
import { compile, translate } from "./compile.ts";
import { faultsInMarks } from "./marks.ts";

const NOTICE = "// Written by `deno task kernel`. Do not edit.\n";
const UNCHECKED = ["--noAssert", "--uncheckedBehavior", "always"];

/** Spells numbers as constants, and tables of numbers as namespaces. */
function constants(table: object, scale = 1): string {
  return Object.entries(table).map(([name, value]) => {
    if (typeof value === "number") return `export const ${name}: u32 = ${value * scale};\n`;
    return value.constructor === Object
      ? `export namespace ${name} {\n${constants(value, scale)}}\n`
      : "";
  }).join("");
}

function readSources(): Map<string, string> {
  const paths = readdirSync("src", { recursive: true, encoding: "utf8" })
    .map((name) => `src/${name.replaceAll("\\", "/")}`)
    .filter((path) => path.endsWith(".ts"));
  return new Map(paths.map((path) => [path, Deno.readTextFileSync(path)]));
}

const Byte = { ...ascii, UPPER_A: 0x41, UPPER_T: 0x54, LOWER_A: 0x61 };
const { Cell, ...memoryMap } = memory;
const layout = [
  `${NOTICE}// deno-lint-ignore-file no-namespace\n`,
  constants({ Byte, Dialect, Expect, Kind, Layout, Marking, Node, Type }),
  constants({ ...memoryMap, BRACELESS, SPACED, PATH_ALLOWANCE }),
  // The kernel addresses cells and the fields of tokens in bytes.
  constants({ Cell, Field, TOKEN_BYTES: Field.SIZE }, 4),
  `export const TOKEN_WORDS = ${Field.SIZE}, ROOT_TOKEN = ${ROOT_TOKEN};\n`,
  `export const ALL_BYTES = memory.data<u8>([${[...Array(256).keys()]}]);\n`,
];
Deno.writeTextFileSync("kernel/assembly/layout.ts", layout.join(""));

const translator = translate();
const faults = faultsInMarks(readSources(), translator.usedFiles);
if (faults.length > 0) throw new Error(faults.join("\n"));

const binary = await compile(translator, ["-O3", "--converge", ...UNCHECKED, ...Deno.args]);
const lines = btoa(String.fromCharCode(...binary)).match(/.{1,96}/g)!.join("\n");
Deno.writeTextFileSync(
  "src/wasm/binary.ts",
  `${NOTICE}export const BINARY: string = \`\n${lines}\n\`;\n`,
);
