import { ts } from "./typescript.ts";

/** Gives the text of a file by its path from the project's root, if there is one. */
export type ReadFile = (path: string) => string | undefined;

const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ESNext,
  lib: ["lib.es2022.d.ts"],
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  types: [],
};
const LIBRARY = ts.getDefaultLibFilePath(OPTIONS).replace(/[^/]*$/, "");

/** These files and all that they import, with their types. */
export function createProgram(paths: readonly string[], readFile: ReadFile): ts.Program {
  const read = (name: string) =>
    name.startsWith(LIBRARY) ? ts.sys.readFile(name) : readFile(name.slice("/".length));
  return ts.createProgram(paths.map((path) => `/${path}`), OPTIONS, {
    ...ts.createCompilerHost(OPTIONS),
    getSourceFile: (name, version) => ts.createSourceFile(name, read(name) ?? "", version, true),
    fileExists: (name) => name.endsWith(".ts") && read(name) !== undefined,
    directoryExists: () => true,
  });
}

export function fileAt(program: ts.Program, path: string): ts.SourceFile {
  return program.getSourceFile(`/${path}`)!;
}

export function pathOf(node: ts.Node): string {
  return node.getSourceFile().fileName.slice("/".length);
}

export function refuse(node: ts.Node, what: string): never {
  const { line } = node.getSourceFile().getLineAndCharacterOfPosition(node.getStart());
  throw new Error(`${pathOf(node)}:${line + 1}: the kernel cannot have ${what}`);
}
