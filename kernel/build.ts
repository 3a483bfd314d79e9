/**
 * Compiles `kernel/assembly/`, which is AssemblyScript, and what that imports from `src/`, into
 * `src/engine/wasm/binary.ts`. The numbers that both sides must agree on are written to
 * `kernel/assembly/layout.ts` from their one definition. `--debug` keeps names, for a profiler.
 */

// deno-lint-ignore no-import-prefix -- named here, so that nobody else has to download it
import asc from "npm:assemblyscript@0.28.20/asc";
import { Marking } from "../src/engine/marking.ts";
import { Cell, Folding, STATIC_END, STATIC_START } from "../src/engine/wasm/memory_map.ts";
import { Dialect } from "../src/parser/dialect.ts";
import { Expect } from "../src/parser/parse_state.ts";
import { PATH_ALLOWANCE } from "../src/rule/collapse_changes.ts";
import { BRACELESS, Field, Kind, SPACED } from "../src/tape/tape.ts";
import { PLAN } from "./plan.ts";
import { Translator } from "./translate/translator.ts";

const NOTICE = "// Written by `deno task kernel`. Do not edit.\n";
const LARGE =
  /^(?:readPlain|readTokens|skipPlain|readUnicode|isUtf8|mayRepeat|tryToFold|sumOf|grow)/;

function constants(numbers: Record<string, number>, scale = 1): string {
  return Object.entries(numbers).map(([name, value]) =>
    `export const ${name}: u32 = ${value * scale};\n`
  ).join("");
}

/** Deno's formatter and linter cannot read `@inline`, so it is added here, to all but `LARGE`. */
function withInlining(code: string): string {
  return code.replace(
    /^(?:export )?function (\w+)|^ {2}@operator/gm,
    (start, name) => LARGE.test(name) ? start : `@inline ${start}`,
  );
}

function readFile(path: string): string | null {
  if (!path.endsWith(".ts")) return null;
  if (path.startsWith("src/")) return translator.translate(path);
  return withInlining(Deno.readTextFileSync(path))
    .replace(/^import [^;]*;/gm, (line) => line.replace(/\btype |\.ts(?=";)/g, ""));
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
      BRACELESS,
      SPACED,
      ...Folding,
      PATH_ALLOWANCE,
    }) +
    constants({ ...fields, TOKEN, ...Cell }, 4) +
    `export const ALL_BYTES = memory.data<u8>([${[...Array(256).keys()]}]);\n`,
);

const translator = new Translator(PLAN);
let binary: Uint8Array = new Uint8Array();
const { error, stderr } = await asc.main([
  ...["kernel/assembly/index.ts", "--outFile", "kernel.wasm", "--enable", "simd", ...Deno.args],
  ...["-O3", "--converge", "--noAssert", "--uncheckedBehavior", "always"],
  ...["--runtime", "stub", "--use", "abort=", "--exportStart", "setUp"],
  ...["--importMemory", "--noExportMemory", "--memoryBase", `${STATIC_START}`],
  ...["--lowMemoryLimit", `${STATIC_END}`],
], {
  readFile,
  writeFile: (_name: string, contents: Uint8Array | string) =>
    void (binary = contents as Uint8Array),
});
if (error) throw new Error(`${error.message}\n${stderr}`);

const lines = btoa(String.fromCharCode(...binary)).match(/.{1,96}/g)!.join("\n");
Deno.writeTextFileSync(
  "src/engine/wasm/binary.ts",
  `${NOTICE}export const BINARY: string = \`\n${lines}\n\`;\n`,
);
