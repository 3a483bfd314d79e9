import { posix } from "node:path";
import { type Declaration, Declarations, fullName, isTopLevel } from "./declarations.ts";
import { checkExchange } from "./exchanges.ts";
import { fileAt, pathOf, refuse } from "./program.ts";
import { Speller } from "./speller.ts";
import { ts } from "./typescript.ts";

/** Names of one file of `src/`, or built-ins, of which the kernel has its own version. */
export interface Replacement {
  readonly names: readonly string[];
  /** The file that declares them. Built-ins have none. */
  readonly in?: string;
  /** The AssemblyScript file that exports the same names. */
  readonly by: string;
}

export interface Plan {
  /** The AssemblyScript files that import from `src/`. */
  readonly entries: readonly string[];
  readonly replacements: readonly Replacement[];
  /** Functions and methods that the kernel is never given cause to call. They become traps. */
  readonly leftOut: readonly string[];
  /** Classes with one instance. Their fields become static for speed, and a second `new` traps. */
  readonly singletons: readonly string[];
  /** Fields and variables that start as a `new` singleton, but may use the only one instead. */
  readonly sharesSingleton: readonly string[];
  /** The fields that an `exchange` is right to leave out. */
  readonly staysBehind: readonly string[];
}

/** Turns as much of `src/` into AssemblyScript as the entries can reach. */
export class Translator {
  /** The paths of the files whose code or constants are translated or replaced. */
  readonly usedFiles = new Set<string>();
  readonly #plan: Plan;
  readonly #checks: string | undefined;
  readonly #declarations: Declarations;
  /** The AssemblyScript of all that is reached, and for each file what it imports from where. */
  readonly #spelled = new Map<ts.Node, string>();
  readonly #imports = new Map<ts.SourceFile, Map<string, ts.SourceFile>>();
  readonly #program: ts.Program;

  /** `checks` is the path of the file whose functions check the arithmetic, if any should. */
  constructor(program: ts.Program, plan: Plan, checks?: string) {
    const { entries, replacements, singletons } = this.#plan = plan;
    this.#program = program;
    this.#checks = checks;
    this.#declarations = new Declarations(program, singletons);
    for (const { names, by, in: original = by } of replacements) {
      for (const path of [by, original]) {
        this.#declarations.require(fileAt(program, path), names, path);
      }
    }
    for (const path of [...entries, ...replacements.map(({ by }) => by)]) {
      this.#reachFrom(fileAt(program, path));
    }
    // An override may call further methods that have overrides, so repeat until nothing is new.
    for (let size = 0; size < this.#spelled.size;) {
      size = this.#spelled.size;
      this.#reachOverrides();
    }
  }

  translate(path: string): string {
    const file = fileAt(this.#program, path);
    const importOf = (names: string, home: string) =>
      `import { ${names} } from "./${
        posix.relative(posix.dirname(path), home).slice(0, -".ts".length)
      }";`;
    const imports = [...this.#imports.get(file) ?? []].map(([name, home]) =>
      importOf(name, pathOf(home))
    );
    if (this.#checks) imports.push(importOf("checked, quotient", this.#checks));
    const parts = file.statements.flatMap<ts.Node>((statement) =>
      ts.isVariableStatement(statement) ? statement.declarationList.declarations : statement
    );
    return [...imports, ...parts.map((part) => this.#assemble(part))].join("\n");
  }

  #assemble(node: ts.Node): string {
    const text = this.#spelled.get(node) ?? "";
    if (!text || !(ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node))) return text;
    const members = node.members.map((member) => this.#assemble(member));
    const { text: name } = node.name!;
    if (this.#plan.singletons.includes(name)) {
      // Every constructor sets the second field, so a second instance traps.
      members.push(`static _count: i32 = 0;`);
      members.push(`_isOnly${name}: bool = ${name}._count++ == 0 ? true : unreachable();`);
    }
    return `${text} {\n${members.join("\n")}\n}`;
  }

  #reachFrom(node: ts.Node): void {
    const declaration = ts.isIdentifier(node) && this.#declarations.of(node);
    if (declaration) this.#reach(declaration);
    node.forEachChild((child) => this.#reachFrom(child));
  }

  /** A method that is called may be an abstract one, or have another in a subclass. */
  #reachOverrides(): void {
    const { checker } = this.#declarations;
    for (const node of this.#spelled.keys()) {
      if (!ts.isClassDeclaration(node)) continue;
      const parent = parentOf(node);
      const base = parent && checker.getTypeAtLocation(parent);
      for (const member of node.members.filter(ts.isMethodDeclaration)) {
        const inherited = base?.getProperty(member.name.getText())?.valueDeclaration;
        if (inherited && this.#spelled.has(inherited)) this.#reach(member as Declaration);
      }
    }
  }

  /** Translates a top-level declaration of `src/` or a member of one, and all that it uses. */
  #reach(declaration: Declaration): void {
    const isMember = ts.isClassElement(declaration) || ts.isTypeElement(declaration);
    const owner = isMember ? declaration.parent as Declaration : declaration;
    const isWanted = isTopLevel(owner) && pathOf(owner).startsWith("src/") &&
      !this.#replacementOf(owner) && !this.#declarations.constantOf(declaration);
    if (!isWanted || this.#spelled.has(declaration)) return;
    this.usedFiles.add(pathOf(declaration));
    // The placeholder stops a declaration that uses itself from recursing.
    this.#spelled.set(declaration, "");
    this.#spelled.set(declaration, this.#spell(declaration));
  }

  #spell(node: Declaration): string {
    const speller = new Speller(
      this.#declarations,
      (used) => this.#use(node, used),
      this.#checks !== undefined,
    );
    if (ts.isClassDeclaration(node)) return this.#spellClass(node);
    if (ts.isInterfaceDeclaration(node)) {
      const isAbstract = node.members.some(ts.isMethodSignature);
      return `export ${isAbstract ? "abstract " : ""}class ${node.name.text}`;
    }
    const isShared = this.#plan.sharesSingleton.includes(fullName(node)) &&
      this.#declarations.holdsSingleton(node);
    if (ts.isVariableDeclaration(node)) return `export let ${speller.variable(node, isShared)};`;
    if (ts.isPropertyDeclaration(node) || ts.isPropertySignature(node)) {
      const modifier = this.#declarations.isStatic(node) ? "static " : "";
      return `${modifier}${speller.variable(node, isShared)};`;
    }
    return speller.callable(
      node as ts.FunctionLikeDeclaration,
      this.#plan.leftOut.includes(fullName(node)),
    );
  }

  #spellClass(node: ts.ClassDeclaration): string {
    checkExchange(node, this.#plan.staysBehind);
    const constructor = node.members.find(ts.isConstructorDeclaration) as Declaration | undefined;
    if (constructor && !this.#plan.leftOut.includes(fullName(constructor))) {
      this.#reach(constructor);
    }
    const parent = parentOf(node);
    const base = parent && this.#declarations.of(parent.expression);
    if (base) this.#use(node, base);
    const isAbstract = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Abstract;
    const extension = base ? ` extends ${base.name.text}` : "";
    return `export ${isAbstract ? "abstract " : ""}class ${node.name!.text}${extension}`;
  }

  #replacementOf(declaration: Declaration): ts.SourceFile | undefined {
    const isBuiltIn = this.#program.isSourceFileDefaultLibrary(declaration.getSourceFile());
    const home = isBuiltIn ? undefined : pathOf(declaration);
    const replacement = this.#plan.replacements
      .find((it) => it.in === home && it.names.includes(declaration.name?.text));
    return replacement && fileAt(this.#program, replacement.by);
  }

  /** Makes a declaration available to `user`, and returns whether it has been replaced. */
  #use(user: ts.Node, declaration: Declaration): boolean {
    const file = user.getSourceFile();
    this.usedFiles.add(pathOf(declaration));
    this.#reach(declaration);
    if (!isTopLevel(declaration)) return false;
    const { text: name } = declaration.name;
    const replacement = this.#replacementOf(declaration);
    const isBuiltIn = this.#program.isSourceFileDefaultLibrary(declaration.getSourceFile());
    if (isBuiltIn && !replacement) refuse(user, name);
    const home = replacement ?? (this.#spelled.has(declaration) && declaration.getSourceFile());
    if (home && home !== file) {
      this.#imports.set(file, (this.#imports.get(file) ?? new Map()).set(name, home));
    }
    return replacement !== undefined;
  }
}

/** What a class extends or implements. */
function parentOf(node: ts.ClassDeclaration): ts.ExpressionWithTypeArguments | undefined {
  return node.heritageClauses?.[0]?.types[0];
}
