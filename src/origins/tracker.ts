import { pack } from "../bytes/packed_text.ts";
import { expandsSubkeys, type Settings } from "../options/settings.ts";
import type { Changes } from "../rule/changes.ts";
import { MERGE_MODES } from "../rule/merge_modes.ts";
import type { Rule } from "../rule/rule.ts";
import { Entry } from "../tape/entries.ts";
import { Kind, type Tape } from "../tape/tape.ts";
import { lineOf } from "../tape/token_lines.ts";
import { isNull } from "../tree/compare.ts";
import { NodeIntMap } from "../tree/indexes/node_int_map.ts";
import { isArrayNode } from "../tree/open_array.ts";
import { Node, type Store, Type } from "../tree/store.ts";
import { Origins } from "./origins.ts";
import { TapeWalk } from "./tape_walk.ts";

const FALSE = pack("false");
const EMPTY_ARRAY = pack("[]");

/**
 * Keeps the origins of a tree up to date as the rule folds into it. The rule's changes do not
 * suffice for that, because a value that repeats the old one is no change. So each instruction is
 * walked twice: before the fold to find the old values that win, and after it to note all others.
 */
export class OriginTracker {
  readonly origins: Origins;
  readonly #store: Store;
  readonly #walk: TapeWalk;
  readonly #keepsOldValues: boolean;
  /** Whether a bare key leaves any value alone. */
  readonly #bareKeysYield: boolean;
  /**
   * Some entries yield to an old value: all under `keep`, and otherwise bare keys. A node whose
   * value wins over those has the number of the current instruction here, so none needs clearing.
   */
  readonly #occupied = new NodeIntMap();
  #instruction = 0;

  constructor(store: Store, settings: Settings) {
    const { keepsOldValues, writesBareKeys, takesSnapshots } = MERGE_MODES[settings.merge];
    this.origins = new Origins(store);
    this.#store = store;
    this.#walk = new TapeWalk(store, expandsSubkeys(settings));
    this.#keepsOldValues = keepsOldValues;
    this.#bareKeysYield = !writesBareKeys && !takesSnapshots && !settings.flags;
  }

  /** Has `rule` fold an instruction that starts on `line`. */
  fold(rule: Rule, tape: Tape, line: number): Changes {
    const store = this.#store;
    const { origins } = this;
    const note = (node: number, place: number): void =>
      origins.set(node, origins.source, (tape.lines && lineOf(tape.lines, place)) ?? line);
    store.checkIntact();
    const instruction = this.#instruction = this.#instruction + 1 | 0 || 1;
    const occupied = this.#occupied;
    const keeps = this.#keepsOldValues;

    this.#walk.walk(tape, {
      visit(node) {
        if (!keeps || !holdsNullOrFalse(store, node)) occupied.set(node, instruction);
      },
      visitRemoval: (node, place) => note(store.parent(node), place),
    });
    const changes = rule.fold(tape);
    origins.set(Node.ROOT, origins.source, line);
    this.#walk.walk(tape, {
      visit: (node, entry, place, value) => {
        const isBare = entry === Entry.BARE_KEY;
        const yields = keeps || (isBare && this.#bareKeysYield);
        if (yields && occupied.get(node) === instruction) return;
        if (!isBare && addsNoItems(store, node, tape, entry, value)) return;
        note(node, place);
        if (!keeps || isBare || !isNullOrFalse(tape, value)) occupied.set(node, instruction);
      },
    });
    return changes;
  }
}

function holdsNullOrFalse(store: Store, node: number): boolean {
  return isNull(store, node) || store.holds(node, Type.JSON_TEXT, FALSE, 0, "false".length);
}

function isNullOrFalse(tape: Tape, value: number): boolean {
  return tape.isNull(value) || (tape.kind(value) === Kind.LITERAL && tape.hasText(value, FALSE));
}

/** Whether `value` is `[]` and `node` still has items, so that the two arrays were merged. */
function addsNoItems(
  store: Store,
  node: number,
  tape: Tape,
  entry: number,
  value: number,
): boolean {
  if (entry === Entry.DATA_HASH || tape.kind(value) <= Kind.HASH) return false;
  if (!isArrayNode(store, node) || !hasItems(store, node)) return false;
  for (let item = tape.first(value); item < tape.next(value); item = tape.next(item)) {
    if (tape.kind(item) !== Kind.IGNORED) return false;
  }
  return true;
}

function hasItems(store: Store, array: number): boolean {
  return store.isLeaf(array)
    ? !store.holds(array, Type.JSON_TEXT, EMPTY_ARRAY, 0, "[]".length)
    : store.childCount(array) > 0;
}
