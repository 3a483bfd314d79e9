import { pack } from "../bytes/packed_text.ts";
import { hasOnlyKeys, isArray, member } from "../tape/members.ts";
import type { Tape } from "../tape/tape.ts";
import type { Store } from "../tree/store.ts";
import { looksLikeOperation, OP, patchFault } from "./operations.ts";
import { Patcher } from "./patcher.ts";

const PATCH = pack("patch");
const EVENT_KEYS = [pack("source"), pack("line"), PATCH];

function looksLikeEvent(tape: Tape, document: number): boolean {
  return hasOnlyKeys(tape, document, EVENT_KEYS) &&
    EVENT_KEYS.every((name) => member(tape, document, name)) &&
    isArray(tape, member(tape, document, PATCH));
}

/**
 * Loads any output into an empty store: a tree, lines of patches, operations or events, or a tree
 * and then such lines. Operations and events are never indented, so an indented object is a tree.
 */
export function savedStateLoader(
  store: Store,
): (tape: Tape, document: number, spansLines: boolean) => void {
  const patcher = new Patcher(store);
  let isFirst = true;
  return (tape, document, spansLines) => {
    const isTree = isFirst &&
      (spansLines || !(looksLikeOperation(tape, document) || looksLikeEvent(tape, document)));
    isFirst = false;
    if (isArray(tape, document)) {
      patcher.applyPatch(tape, document);
    } else if (isTree) {
      patcher.loadTree(tape, document);
    } else if (member(tape, document, PATCH)) {
      patcher.applyPatch(tape, member(tape, document, PATCH));
    } else if (member(tape, document, OP)) {
      patcher.applyOperations(tape, document, tape.next(document));
    } else {
      throw patchFault(
        "expected a patch, an operation or an event; only the first value can be a tree",
      );
    }
  };
}
