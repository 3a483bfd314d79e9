// deno-lint-ignore no-import-prefix -- named here, as only the build needs it
import asc from "npm:assemblyscript@0.28.20/asc";
import { STATIC_END, STATIC_START } from "../src/wasm/memory_map.ts";
import { PLAN } from "./plan.ts";
import { createProgram } from "./translate/program.ts";
import { Translator } from "./translate/translator.ts";

/** The functions whose names start like this are too large to be inlined. */
const LARGE =
  /^(?:read(?:Plain|Simple|Tokens|Unicode|Inner)|skip(?:Plain|Simple)|isUtf8|mayRepeat|tryToFold|sumOf|grow|unwrap|allocate)/;

export function translate(isChecked = false): Translator {
  const program = createProgram(
    [...PLAN.entries, ...PLAN.replacements.map(({ by }) => by)],
    readFile,
  );
  return new Translator(program, PLAN, isChecked ? "kernel/assembly/checked.ts" : undefined);
}

/** A kernel for tests. It traps outside an array, and where a result needs more than `bits`. */
export function compileChecked(bits: number): Promise<Uint8Array> {
  return compile(translate(true), ["--use", `SUM_BITS=${bits}`]);
}

export async function compile(translator: Translator, flags: string[]): Promise<Uint8Array> {
  let binary: Uint8Array = new Uint8Array();
  const { error, stderr } = await asc.main([
    ...["kernel/assembly/index.ts", "--outFile", "kernel.wasm", "--enable", "simd", ...flags],
    ...["--runtime", "stub", "--use", "abort=", "--exportStart", "setUp"],
    ...["--use", "__new=kernel/assembly/bytes/heap/allocateObject"],
    ...["--importMemory", "--noExportMemory", "--memoryBase", `${STATIC_START}`],
    ...["--lowMemoryLimit", `${STATIC_END}`],
  ], {
    readFile(path: string) {
      if (!path.endsWith(".ts")) return null;
      return path.startsWith("src/") ? translator.translate(path) : forCompiler(readFile(path)!);
    },
    writeFile: (_name: string, contents: Uint8Array | string) =>
      void (binary = contents as Uint8Array),
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return binary;
}

/** Deno's formatter and linter cannot read `@inline`, so it is added here, to all but `LARGE`. */
function forCompiler(code: string): string {
  return code
    .replace(
      /^(?:export )?function (\w+)|^ {2}@operator/gm,
      (start, name) => LARGE.test(name) ? start : `@inline ${start}`,
    )
    .replace(/^import [^;]*;/gm, (line) => line.replace(/\btype |\.ts(?=";)/g, ""));
}

function readFile(path: string): string | undefined {
  try {
    return Deno.readTextFileSync(new URL(`../${path}`, import.meta.url));
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}
