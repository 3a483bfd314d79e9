import { evaluate, spellChecked, spellComparedProduct, spellConstant } from "./arithmetic.ts";
import type { Declaration, Declarations } from "./declarations.ts";
import { refuse } from "./program.ts";
import { checkSubset } from "./subset.ts";
import { ts } from "./typescript.ts";

const { Undefined, NumberLike, BooleanLike, StringLike, Void, Unknown } = ts.TypeFlags;
/** Inlining functions with more statements would cost more compile time than it saves. */
const MAX_INLINED = 3;
const SCALAR_TYPES = ["i32", "bool"];
const TRAP = "throw unreachable();";
const BUILT_INS: Readonly<Record<string, string>> = {
  "Infinity": "i32.MAX_VALUE",
  "Math.clz32": "clz<i32>",
  "Math.imul": "i32.mul",
  "Math.max": "max<i32>",
};

/**
 * Spells TypeScript as AssemblyScript. A number becomes a 32-bit integer, `undefined` a null
 * pointer, and a `throw` a trap. All else in the subset stands as it is.
 */
export class Speller {
  readonly #declarations: Declarations;
  readonly #checker: ts.TypeChecker;
  /** Is called for each name that is used. Returns whether the kernel has a version of its own. */
  readonly #use: (declaration: Declaration) => boolean;
  readonly #isChecked: boolean;

  constructor(
    declarations: Declarations,
    use: (declaration: Declaration) => boolean,
    isChecked: boolean,
  ) {
    this.#isChecked = isChecked;
    this.#declarations = declarations;
    this.#checker = declarations.checker;
    this.#use = use;
  }

  /** A function, method, getter or constructor. It is inlined if it has few statements. */
  callable(node: ts.FunctionLikeDeclaration, isLeftOut: boolean): string {
    const body = node.body as ts.Block | undefined;
    const parameters = node.parameters.map((parameter) => this.variable(parameter)).join(", ");
    const code = isLeftOut ? `{ ${TRAP} }` : body && this.#code(body);
    if (ts.isConstructorDeclaration(node)) {
      // An interface becomes a base class.
      const hasInterface =
        node.parent.heritageClauses?.[0]?.token === ts.SyntaxKind.ImplementsKeyword;
      return `constructor(${parameters}) ${hasInterface ? `{ super(); ${code} }` : code}`;
    }
    const result = this.#type(
      this.#checker.getSignatureFromDeclaration(node)!.getReturnType(),
      node,
    );
    const head = `${nameOf(node.name!)}(${parameters}): ${result}`;
    const getter = ts.isGetAccessor(node) ? "get" : "";
    if (!body) return `abstract ${getter} ${head};`;
    const inline = body.statements.length <= MAX_INLINED ? "@inline" : "";
    const keyword = ts.isFunctionDeclaration(node) ? "export function" : getter;
    return `${inline} ${keyword} ${head} ${code}`;
  }

  /** A variable, field or parameter. One that shares a singleton needs no instance, and is null. */
  variable(
    node: ts.Declaration & { name: ts.Node; initializer?: ts.Expression },
    isShared = false,
  ): string {
    const checker = this.#checker;
    checkSubset(node.name);
    if (ts.isObjectBindingPattern(node.name)) {
      node.name.elements.forEach(checkSubset);
      const type = checker.getTypeAtLocation(node.initializer!);
      return node.name.elements.map(({ name, propertyName = name }) => {
        const member = this.#declarations.ofSymbol(type.getProperty(propertyName.getText()))!;
        return `${name.getText()} = ${this.#member(node.initializer!, member)}`;
      }).join(", ");
    }
    const type = this.#type(checker.getTypeAtLocation(node), node);
    const isPointerField = ts.isPropertyDeclaration(node) && !SCALAR_TYPES.includes(type);
    const value = node.initializer && !isShared
      ? ` = ${this.#code(node.initializer)}`
      : isPointerField || isShared
      ? ` = changetype<${type}>(0)`
      : "";
    return `${nameOf(node.name)}: ${type}${value}`;
  }

  #type(type: ts.Type, node: ts.Node): string {
    if (type.isUnion()) {
      const present = type.types.filter(({ flags }) => !(flags & Undefined));
      const [name, ...others] = new Set(present.map((part) => this.#type(part, node)));
      // A missing number could not be told from 0.
      const isAmbiguous = present.length < type.types.length && SCALAR_TYPES.includes(name!);
      return others.length > 0 || isAmbiguous ? this.#refuseType(type, node) : name!;
    }
    if (type.flags & NumberLike) return "i32";
    if (type.flags & BooleanLike) return "bool";
    if (type.flags & StringLike) return "string";
    if (type.flags & Void) return "void";
    if (type.flags & Unknown) return "usize";
    if (this.#checker.isArrayType(type)) {
      return `StaticArray<${this.#type(type.getNumberIndexType()!, node)}>`;
    }
    const declaration = this.#declarations.ofSymbol(type.symbol);
    if (!declaration?.name) return this.#refuseType(type, node);
    this.#use(declaration);
    return type.symbol.name;
  }

  #refuseType(type: ts.Type, node: ts.Node): never {
    refuse(node, `the type ${this.#checker.typeToString(type)}`);
  }

  #code(node: ts.Node): string {
    const builtIn = Object.hasOwn(BUILT_INS, node.getText()) && BUILT_INS[node.getText()];
    if (builtIn) return builtIn;
    const field = node.kind === ts.SyntaxKind.ThisKeyword &&
      ts.findAncestor(node, ts.isPropertyDeclaration);
    // A static field has no instance, and needs none.
    if (field && this.#declarations.isStatic(field)) {
      return `changetype<${this.#type(this.#checker.getTypeAtLocation(node), node)}>(0)`;
    }
    checkSubset(node);
    const value = evaluate(node, (name) => this.#definition(name));
    if (value !== undefined) return spellConstant(node, value);
    const spell = (part: ts.Node) => this.#code(part);
    const arithmetic = spellComparedProduct(node, spell) ??
      (this.#isChecked && spellChecked(node, spell));
    if (arithmetic) return arithmetic;
    if (ts.isNonNullExpression(node)) return this.#code(node.expression);
    if (ts.isVariableDeclaration(node)) return this.variable(node);
    if (ts.isThrowStatement(node)) return TRAP;
    if (ts.isTryStatement(node)) return this.#code(node.tryBlock);
    if (ts.isBinaryExpression(node) && node.right.getText() === "undefined") {
      return `changetype<usize>(${this.#code(node.left)}) ${node.operatorToken.getText()} 0`;
    }
    if (ts.isPropertyAccessExpression(node)) {
      return this.#constant(node.name) ??
        this.#member(node.expression, this.#declarations.of(node.name)!);
    }
    if (ts.isIdentifier(node) && node.text === "undefined") {
      const type = this.#checker.getContextualType(node) ??
        this.#checker.getTypeAtLocation(node.parent);
      return `changetype<${this.#type(type, node)}>(0)`;
    }
    if (ts.isIdentifier(node)) return this.#constant(node) ?? node.text;
    const isEndless = ts.isForStatement(node) && !node.condition && !hasBreak(node.statement);
    // The compiler does not see that no value is missing after such a loop.
    return isEndless ? `{ ${this.#parts(node)} ${TRAP} }` : this.#parts(node);
  }

  #parts(node: ts.Node): string {
    let text = "";
    let at = node.getStart();
    const source = node.getSourceFile().text;
    node.forEachChild((child) => {
      text += source.slice(at, child.getStart()) + this.#code(child);
      at = child.end;
    });
    return text + source.slice(at, node.end);
  }

  #member(object: ts.Expression, member: Declaration): string {
    const owner = member.parent as Declaration;
    const isStatic = this.#declarations.isStatic(member);
    this.#use(member);
    if (isStatic) this.#use(owner);
    return `${isStatic ? owner.name.text : this.#code(object)}.${nameOf(member.name)}`;
  }

  /** A constant is spelled out where it is used, so that it costs no load. */
  #constant(name: ts.Node): string | undefined {
    const value = this.#definition(name);
    return value && `(${this.#code(value)})`;
  }

  /** Notes a name as used. Returns its value if it is a constant that is not replaced. */
  #definition(name: ts.Node): ts.Expression | undefined {
    const declaration = this.#declarations.of(name);
    if (!declaration || this.#use(declaration)) return;
    return this.#declarations.constantOf(declaration);
  }
}

/** Whether `node` has a `break` that would end a loop around it. */
function hasBreak(node: ts.Node): boolean {
  if (ts.isIterationStatement(node, false) || ts.isSwitchStatement(node)) return false;
  return ts.isBreakStatement(node) || node.forEachChild(hasBreak) === true;
}

function nameOf(name: ts.Node): string {
  return name.getText().replace("#", "_");
}
