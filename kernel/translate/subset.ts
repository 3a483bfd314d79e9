import { refuse } from "./program.ts";
import { ts } from "./typescript.ts";

const Kind = ts.SyntaxKind;

const MISSING = new Map<ts.SyntaxKind, string>([
  [Kind.ArrowFunction, "a closure"],
  [Kind.FunctionExpression, "a closure"],
  [Kind.FunctionDeclaration, "a closure"],
  [Kind.ForOfStatement, "for…of"],
  [Kind.ForInStatement, "for…in"],
  [Kind.ArrayBindingPattern, "an array pattern"],
  [Kind.ObjectLiteralExpression, "an object literal"],
  [Kind.SpreadElement, "a spread"],
  [Kind.TemplateExpression, "a template"],
  [Kind.TypeOfExpression, "typeof"],
  [Kind.QuestionQuestionToken, "??"],
  [Kind.QuestionQuestionEqualsToken, "??="],
]);

/** Refuses code that AssemblyScript lacks, or in which it would see another meaning. */
export function checkSubset(node: ts.Node): void {
  const missing = MISSING.get(node.kind);
  if (missing) refuse(node, missing);
  if (ts.isOptionalChain(node)) refuse(node, "?.");
  if (ts.isTryStatement(node) && node.finallyBlock) refuse(node, "finally");
  if (ts.isBindingElement(node) && (node.initializer || node.dotDotDotToken)) {
    refuse(node, "a default or a rest in a pattern");
  }
}
