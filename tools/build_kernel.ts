/**
 * Compiles `kernel/`, which is AssemblyScript, into `src/kernel/binary.ts`. The numbers that both
 * sides must agree on are written to `kernel/layout.ts` from their one definition.
 */

// deno-lint-ignore no-import-prefix -- named here, so that nobody else has to download it
import asc from "npm:assemblyscript@0.28.20/asc";
import { Cell, STATIC_END, STATIC_START } from "../src/kernel/memory_map.ts";
import { Dialect } from "../src/parser/dialect.ts";
import { Expect } from "../src/parser/parse_state.ts";
import { BRACELESS, Field, Kind } from "../src/tape/tape.ts";

const NOTICE = "// Written by `deno task kernel`. Do not edit.\n";

function constants(numbers: Record<string, number>, scale = 1): string {
  return Object.entries(numbers).map(([name, value]) =>
    `export const ${name}: u32 = ${value * scale};\n`
  ).join("");
}

/** Deno's formatter and linter cannot read `@inline`, so it is added here, to all but the large loops. */
function readInlined(path: string): string | null {
  if (!path.endsWith(".ts")) return null;
  const small =
    /^(?:export )?function (?!readPlain|readTokens|skipPlainLines|readUnicode|isUtf8|mayRepeat)/gm;
  return Deno.readTextFileSync(path).replace(small, "@inline $&");
}

const { SIZE: TOKEN, ...fields } = Field;
Deno.writeTextFileSync(
  "kernel/layout.ts",
  NOTICE + constants({ ...Kind, ...Dialect, ...Expect, BRACELESS }) +
    constants({ ...fields, TOKEN, ...Cell }, 4),
);

let binary: Uint8Array = new Uint8Array();
const { error, stderr } = await asc.main([
  ...[
    "kernel/index.ts",
    "--outFile",
    "kernel.wasm",
    "-O3",
    "--converge",
    "--noAssert",
    "--enable",
    "simd",
  ],
  ...["--runtime", "stub", "--importMemory", "--noExportMemory", "--memoryBase", `${STATIC_START}`],
  ...["--lowMemoryLimit", `${STATIC_END}`],
], {
  readFile: readInlined,
  writeFile: (_name: string, contents: Uint8Array | string) =>
    void (binary = contents as Uint8Array),
});
if (error) throw new Error(`${error.message}\n${stderr}`);

const lines = btoa(String.fromCharCode(...binary)).match(/.{1,96}/g)!.join("\n");
Deno.writeTextFileSync(
  "src/kernel/binary.ts",
  `${NOTICE}export const BINARY: string = \`\n${lines}\n\`;\n`,
);
