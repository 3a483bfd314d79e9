import { ts } from "./typescript.ts";

export type Declaration = ts.Declaration & { name: ts.Identifier | ts.PrivateIdentifier };

/** Answers what the names in a program stand for. */
export class Declarations {
  readonly checker: ts.TypeChecker;
  readonly #singletons: ReadonlySet<string>;

  constructor(program: ts.Program, singletons: readonly string[]) {
    this.checker = program.getTypeChecker();
    this.#singletons = new Set(singletons);
  }

  /** Whether `member` is a field of a singleton. */
  isStatic(member: ts.Declaration): boolean {
    return ts.isPropertyDeclaration(member) && this.#singletons.has(member.parent.name!.text);
  }

  holdsSingleton(variable: ts.Declaration): boolean {
    return this.#singletons.has(this.checker.getTypeAtLocation(variable).symbol?.name);
  }

  /** Throws unless `file`, which is at `path`, declares each of the names at its top level. */
  require(file: ts.SourceFile | undefined, names: readonly string[], path: string): void {
    for (const name of names) {
      const symbol = file && this.checker.resolveName(name, file, ts.SymbolFlags.Value, true);
      if (this.ofSymbol(symbol)?.getSourceFile().fileName !== `/${path}`) {
        throw new Error(`the plan replaces ${name}, which ${path} does not declare`);
      }
    }
  }

  /** Where a name is really declared, past imports and top-level destructuring. */
  of(name: ts.Node): Declaration | undefined {
    return this.ofSymbol(this.checker.getSymbolAtLocation(name));
  }

  ofSymbol(symbol: ts.Symbol | undefined): Declaration | undefined {
    const { checker } = this;
    if (symbol && symbol.flags & ts.SymbolFlags.Alias) symbol = checker.getAliasedSymbol(symbol);
    const declaration = symbol?.valueDeclaration ?? symbol?.declarations?.[0];
    if (declaration && ts.isBindingElement(declaration) && isTopLevel(declaration.parent.parent)) {
      const { propertyName, name, parent } = declaration;
      return this.ofSymbol(
        checker.getTypeAtLocation(parent).getProperty((propertyName ?? name).getText()),
      );
    }
    return declaration as Declaration | undefined;
  }

  /** What a name is defined as, if it is a constant number: on its own, or in a table of them. */
  constantOf(declaration: ts.Declaration): ts.Expression | undefined {
    const isConstant = ts.isPropertyAssignment(declaration) ||
      (ts.isVariableDeclaration(declaration) && isTopLevel(declaration) &&
        (declaration.parent.flags & ts.NodeFlags.Const) !== 0);
    const isNumber = this.checker.getTypeAtLocation(declaration).flags & ts.TypeFlags.NumberLike;
    return isConstant && isNumber ? (declaration as ts.VariableDeclaration).initializer : undefined;
  }
}

export function isTopLevel(node: ts.Node): boolean {
  const statement = ts.isVariableDeclaration(node) ? node.parent.parent : node;
  return statement.parent !== undefined && ts.isSourceFile(statement.parent);
}

/** `Store.find` for a member, and the bare name for anything else. */
export function fullName(declaration: Declaration): string {
  const { parent, name } = declaration;
  const owner = ts.isClassDeclaration(parent) ? `${parent.name!.text}.` : "";
  return owner + (name?.text ?? "constructor");
}
