import { refuse } from "./program.ts";
import { ts } from "./typescript.ts";

const OPERATIONS: Readonly<Record<string, (a: number, b: number) => number>> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "**": (a, b) => a ** b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "<<": (a, b) => a << b,
};

/** What JavaScript makes of a constant expression. `define` gives what a name stands for. */
export function evaluate(
  node: ts.Node,
  define: (name: ts.Node) => ts.Expression | undefined,
): number | undefined {
  const of = (inner?: ts.Node) => inner && evaluate(inner, define);
  if (ts.isNumericLiteral(node)) return Number(node.text);
  if (ts.isParenthesizedExpression(node)) return of(node.expression);
  if (ts.isIdentifier(node)) return of(define(node));
  if (ts.isPropertyAccessExpression(node)) {
    const { expression, name } = node;
    const isLength = ts.isStringLiteral(expression) && name.text === "length";
    return isLength ? expression.text.length : of(define(name));
  }
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken) {
    const value = of(node.operand);
    return value && -value;
  }
  if (!ts.isBinaryExpression(node)) return;
  const [a, b] = [of(node.left), of(node.right)];
  if (a !== undefined && b !== undefined) return OPERATIONS[node.operatorToken.getText()]?.(a, b);
}

export function spellConstant(node: ts.Node, value: number): string {
  const fits = value === (value | 0) || (value === value >>> 0 && isCutTo32Bits(node));
  if (!fits) refuse(node, `${value}, which is no 32-bit integer`);
  return `(${value | 0})`;
}

/** A product that is only compared is taken in 64 bits, so that it cannot wrap. */
export function spellComparedProduct(
  node: ts.Node,
  spell: (node: ts.Node) => string,
): string | undefined {
  if (!hasOperator(node, /^\*$/) || !hasOperator(node.parent, /^[<>]=?$/)) return;
  return `i64(${spell(node.left)}) * i64(${spell(node.right)})`;
}

/**
 * For the checked build: `node` with a trap for a result that JavaScript would not share, or
 * `undefined` if it can have none. `checked` and `quotient` are in `assembly/checked.ts`.
 */
export function spellChecked(node: ts.Node, spell: (node: ts.Node) => string): string | undefined {
  const apply = (left: ts.Node, operator: string, right: string) =>
    operator === "/"
      ? `quotient(${spell(left)}, ${right})`
      : `checked(i64(${spell(left)}) ${operator} i64(${right}))`;
  const update = (target: ts.Node, operator: string, right: string) => {
    if (hasEffect(target)) refuse(target, "a call or an assignment in what it updates");
    return `${spell(target)} = ${apply(target, operator, right)}`;
  };
  const step = stepOf(node);
  if (step) {
    const code = update((node as ts.PrefixUnaryExpression).operand, step, "1");
    if (isValueUnused(node)) return code;
    return ts.isPrefixUnaryExpression(node) ? `(${code})` : `((${code}) - (${step}1))`;
  }
  if (!ts.isBinaryExpression(node)) return;
  if (node.operatorToken.getText() === ">>>" && node.right.getText() === "0") {
    return `checked(i64(u32(${spell(node.left)})))`;
  }
  const [, operator, assigns] = /^([-+*/])(=?)$/.exec(node.operatorToken.getText()) ?? [];
  if (!operator) return;
  if (assigns) return update(node.left, operator, spell(node.right));
  // JavaScript rounds a large product before it cuts it.
  if (operator === "*" || !isCutTo32Bits(node, operator !== "/")) {
    return apply(node.left, operator, spell(node.right));
  }
}

/** Whether JavaScript too keeps only the low bits of the value, as in a hash. */
function isCutTo32Bits({ parent }: ts.Node, throughSums = true): boolean {
  if (ts.isParenthesizedExpression(parent)) return isCutTo32Bits(parent, throughSums);
  if (ts.isCallExpression(parent)) return parent.expression.getText() === "Math.imul";
  return hasOperator(parent, /^(?:[&|^]|<<|>>>?)=?$/) ||
    (throughSums && hasOperator(parent, /^[-+]$/) && isCutTo32Bits(parent));
}

function hasOperator(node: ts.Node, pattern: RegExp): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && pattern.test(node.operatorToken.getText());
}

/** `+` for `++`, and `-` for `--`. */
function stepOf(node: ts.Node): string | undefined {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return;
  return /^([-+])\1$/.exec(ts.tokenToString(node.operator)!)?.[1];
}

function isValueUnused(node: ts.Node): boolean {
  const { parent } = node;
  return ts.isExpressionStatement(parent) ||
    (ts.isForStatement(parent) && parent.condition !== node) ||
    (hasOperator(parent, /^,$/) && isValueUnused(parent));
}

function hasEffect(node: ts.Node): boolean {
  return ts.isCallExpression(node) || stepOf(node) !== undefined ||
    (node.kind >= ts.SyntaxKind.FirstAssignment && node.kind <= ts.SyntaxKind.LastAssignment) ||
    node.forEachChild(hasEffect) === true;
}
