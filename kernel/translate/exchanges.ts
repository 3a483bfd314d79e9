import { type Declaration, fullName } from "./declarations.ts";
import { refuse } from "./program.ts";
import { ts } from "./typescript.ts";

/** If a class has a method that takes an `Exchange`, each field must pass in it or stay behind. */
export function checkExchange(owner: ts.ClassDeclaration, staysBehind: readonly string[]): void {
  const methods = owner.members.filter(ts.isMethodDeclaration)
    .filter(({ parameters }) => parameters[0]?.type?.getText() === "Exchange");
  if (methods.length === 0) return;
  const crossing = new Set(methods.flatMap((method) => {
    const state = method.parameters[0]!.name.getText();
    return callsIn(method).map((call) => carriedBy(call, state));
  }));
  for (const field of owner.members.filter(ts.isPropertyDeclaration)) {
    const name = fullName(field as Declaration);
    const crosses = crossing.has(`this.${field.name.getText()}`);
    if (crosses !== staysBehind.includes(name)) continue;
    refuse(
      field,
      crosses
        ? `${name} both in its exchange and in the plan's staysBehind`
        : `${name} neither carried by its exchange nor in the plan's staysBehind`,
    );
  }
}

/** `x` for `x.exchange(state)`, and for `state.number(x)` if `x` or a variable gets the result. */
function carriedBy(call: ts.CallExpression, state: string): string | undefined {
  const { expression, parent, arguments: [first] } = call;
  if (!first || !ts.isPropertyAccessExpression(expression)) return;
  const [receiver, argument] = [expression.expression.getText(), first.getText()];
  if (argument === state) return receiver;
  const isKept = ts.isVariableDeclaration(parent) ||
    (ts.isBinaryExpression(parent) && parent.left.getText() === argument);
  return receiver === state && isKept ? argument : undefined;
}

function callsIn(node: ts.Node): ts.CallExpression[] {
  return [...ts.isCallExpression(node) ? [node] : [], ...node.getChildren().flatMap(callsIn)];
}
