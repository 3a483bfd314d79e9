/**
 * Compiles `kernel/assembly/`, which is AssemblyScript, and what that imports from `src/`, into
 * `src/wasm/binary.ts`. The numbers that both sides must agree on are written to
 * `kernel/assembly/layout.ts` from their one definition. `--debug` keeps names, for a profiler.
 */

import { readdirSync } from "node:fs";
import { Marking } from "../src/engine/marking.ts";
import { Cell, Folding, MAX_HEADING, Role, WINDOW_START } from "../src/wasm/memory_map.ts";
import { Dialect } from "../src/parser/dialect.ts";
import { Expect } from "../src/parser/parse_state.ts";
import { Layout } from "../src/patch/change_printer.ts";
import { PATH_ALLOWANCE } from "../src/rule/collapse_changes.ts";
import { BRACELESS, Field, Kind, SPACED } from "../src/tape/tape.ts";
import { Node, Type } from "../src/tree/node_layout.ts";
import { compile, translate } from "./compile.ts";
import { faultsInMarks } from "./marks.ts";

const NOTICE = "// Written by `deno task kernel`. Do not edit.\n";
const UNCHECKED = ["--noAssert", "--uncheckedBehavior", "always"];

function constants(numbers: Record<string, number>, scale = 1): string {
  return Object.entries(numbers).map(([name, value]) =>
    `export const ${name}: u32 = ${value * scale};\n`
  ).join("");
}

function readSources(): Map<string, string> {
  const paths = readdirSync("src", { recursive: true, encoding: "utf8" })
    .map((name) => `src/${name.replaceAll("\\", "/")}`)
    .filter((path) => path.endsWith(".ts"));
  return new Map(paths.map((path) => [path, Deno.readTextFileSync(path)]));
}

const { SIZE: TOKEN, ...fields } = Field;
Deno.writeTextFileSync(
  "kernel/assembly/layout.ts",
  NOTICE +
    constants({
      ...Kind,
      ...Dialect,
      ...Expect,
      ...Marking,
      ...Layout,
      ...Role,
      BRACELESS,
      SPACED,
      ...Folding,
      MAX_HEADING,
      WINDOW_START,
      PATH_ALLOWANCE,
      ...Node,
      OBJECT: Type.OBJECT,
    }) +
    constants({ ...fields, TOKEN, ...Cell }, 4) +
    `export const ALL_BYTES = memory.data<u8>([${[...Array(256).keys()]}]);\n`,
);

const translator = translate();
const faults = faultsInMarks(readSources(), translator.usedFiles);
if (faults.length > 0) throw new Error(faults.join("\n"));

const binary = await compile(translator, ["-O3", "--converge", ...UNCHECKED, ...Deno.args]);
const lines = btoa(String.fromCharCode(...binary)).match(/.{1,96}/g)!.join("\n");
Deno.writeTextFileSync(
  "src/wasm/binary.ts",
  `${NOTICE}export const BINARY: string = \`\n${lines}\n\`;\n`,
);
