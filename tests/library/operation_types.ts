// types_test.js has the compiler check this file. It is never run.

import { type JsonValue, type Operation, OptionsTree, type PatchOperation } from "../../mod.ts";

const tree = new OptionsTree();

// Programs that were written against earlier releases rely on these.
const patch = tree.fold(":a => 1");
export const value: JsonValue = patch[0]!.value;
export const field: number = (patch[0]!.value as { x: number }).x;
export const byHand: Operation = { op: "remove", path: "/a", value: null };
patch.push(byHand);

export interface TimedOperation extends Operation {
  time: number;
}

export class LoggingTree extends OptionsTree {
  override fold(text: string): Operation[] {
    return super.fold(text);
  }
}

// As a `PatchOperation`, a `remove` needs no value, and its value cannot be read.
export const checked: PatchOperation[] = [...patch, { op: "remove", path: "/a" }];

export function valueOf(operation: PatchOperation): JsonValue | undefined {
  if (operation.op === "add" || operation.op === "replace") return operation.value;
  // @ts-expect-error A `remove` has no value.
  if (operation.op === "remove") return operation.value;
}
