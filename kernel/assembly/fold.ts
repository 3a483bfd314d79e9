/**
 * Runs the rule and the printer of `src/`, which the build compiles into the kernel. There is only
 * one of most of their classes here, and the fields of those are static.
 */

import { ChangePrinter } from "../../src/patch/change_printer.ts";
import { DiffPrinter } from "../../src/patch/diff_printer.ts";
import { EventPrinter } from "../../src/patch/event_printer.ts";
import { PatchPrinter } from "../../src/patch/patch_printer.ts";
import { ChangeRecorder } from "../../src/rule/change_recorder.ts";
import { Changes } from "../../src/rule/changes.ts";
import type { ArrayMerger } from "../../src/rule/arrays/array_merger.ts";
import { Editor } from "../../src/rule/editor.ts";
import { LeafText } from "../../src/rule/leaf_text.ts";
import { MergeMode } from "../../src/rule/merge_modes.ts";
import { Rule } from "../../src/rule/rule.ts";
import { SnapshotEditor } from "../../src/rule/snapshots/snapshot_editor.ts";
import { hasListOfHashes } from "../../src/tape/subkey_lists.ts";
import { Tape } from "../../src/tape/tape.ts";
import { CachedHashes } from "../../src/tree/indexes/cached_hashes.ts";
import { NodeAliases } from "../../src/tree/node_aliases.ts";
import { Store } from "../../src/tree/store.ts";
import { byteAt, isLineEnd } from "./ascii";
import { Int32Array } from "./bytes/arrays";
import { setUpHeap } from "./bytes/heap";
import { useSecrets } from "./bytes/packed_text";
import { hasEnvelope, unwrap } from "./envelope";
import { hasBracedItem, readSimpleLine, STOP } from "./fast_path";
import { matchByKey, putKeyFirst } from "./item_keys";
import { useHashes } from "./watchers";
import { findInstruction, isUnambiguous } from "./markers";
import { hasShortPaths } from "./paths";
import { admitsSnapshot } from "./snapshots";
import { TreeCells } from "./tree_cells";
import { Byte, Cell, Layout, MAX_HEADING } from "./layout";

const tape = new Tape();
const cells = new TreeCells();
const tree = new Store(i32.MAX_VALUE);
const aliases = new NodeAliases();
const mode: MergeMode = new MergeMode();
let rule: Rule = changetype<Rule>(0);
let printer: ChangePrinter = changetype<ChangePrinter>(0);
let oldValueRoom = 0;
let expands = false;
let isPrinting = false;

/** The tape's two arrays are at `tokens` and `words`, and have their lengths before them. */
export function startFolding(
  tokens: usize,
  words: usize,
  largeTreeWords: i32,
  hashSeed: i32,
  hashMultiplier: i32,
): void {
  setUpHeap(tokens - 4, largeTreeWords);
  useSecrets(hashSeed, hashMultiplier);
  Tape.tokens = changetype<Int32Array>(tokens);
  Tape.words = changetype<Int32Array>(words);
}

export function setMode(
  mergesObjects: bool,
  keepsOldValues: bool,
  writesBareKeys: bool,
  nullRemoves: bool,
  takesSnapshots: bool,
): void {
  mode.mergesObjects = mergesObjects;
  mode.keepsOldValues = keepsOldValues;
  mode.writesBareKeys = writesBareKeys;
  mode.nullRemoves = nullRemoves;
  mode.takesSnapshots = takesSnapshots;
}

/**
 * Must be called before `setRule`. `oldValueBytes` is the room for old values, or 0 if none are
 * needed. Returns the array into which JavaScript copies the printer's heading.
 */
export function setOutput(layout: i32, oldValueBytes: i32): Int32Array {
  const isInvertible = oldValueBytes > 0;
  isPrinting = layout >= 0;
  if (layout >= i32(Layout.DIFF)) printer = new DiffPrinter(tree, layout == Layout.COLOURED_DIFF);
  else if (layout == Layout.EVENTS) printer = new EventPrinter(tree, isInvertible);
  else printer = new PatchPrinter(tree, layout == Layout.PATCH_LINES, isInvertible);
  oldValueRoom = oldValueBytes;
  return ChangePrinter.heading = new Int32Array(MAX_HEADING >> 2);
}

/** Must be called before `setRule`, with the last key first. */
export function addItemKey(steps: Int32Array): void {
  putKeyFirst(tree, steps, aliases);
}

export function setRule(
  expandsSubkeys: bool,
  keysAreFlags: bool,
  prefixesSymbols: bool,
  isUnordered: bool,
): void {
  const recorder = new ChangeRecorder(tree, oldValueRoom > 0, mode.takesSnapshots, 0);
  const leafText = new LeafText(prefixesSymbols);
  let editor: Editor;
  if (mode.takesSnapshots) {
    const hashes = new CachedHashes(tree);
    useHashes(hashes);
    editor = new SnapshotEditor(
      tree,
      recorder,
      leafText,
      mode,
      hashes,
      aliases,
      isUnordered,
      matchByKey(tree, aliases),
    );
  } else {
    editor = new Editor(tree, recorder, leafText, mode, changetype<ArrayMerger>(0));
  }
  rule = new Rule(editor, expands = expandsSubkeys, keysAreFlags);
  if (oldValueRoom == 0) return;
  Changes.oldValues.enlarge(oldValueRoom);
  ChangePrinter.out.enlarge(oldValueRoom);
}

/** Folds the tape that has been copied in, unless its paths are too long. */
export function foldTape(): void {
  begin();
  tryToFold(false);
  end();
}

/**
 * Parses and folds the simple lines from `at` to `linesEnd`, and returns where the first other one
 * starts. It stops early once it has printed, or removed from the tree, `budget` bytes.
 */
export function foldSimpleLines(at: usize, linesEnd: usize, maxBytes: usize, budget: i32): usize {
  begin();
  const jsonSize = Store.jsonSize;
  while (at < linesEnd && ChangePrinter.out.length + max(jsonSize - Store.jsonSize, 0) < budget) {
    const lineEnd = foldLine(at, maxBytes);
    if (lineEnd == STOP) break;
    count(Cell.LINES, 1);
    at = lineEnd + 1;
    if (byteAt(lineEnd) == Byte.CR && at < linesEnd && byteAt(at) == Byte.LF) at++;
    if (load<i32>(Cell.FALLBACK_ARRAY) != 0) break;
  }
  end();
  return at;
}

/** Returns where the line ends, or `STOP` with nothing changed. */
function foldLine(at: usize, maxBytes: usize): usize {
  const start = findInstruction(at);
  if (start == STOP || isLineEnd(byteAt(start))) return start;
  const lineEnd = readSimpleLine(
    start,
    changetype<usize>(Tape.tokens),
    changetype<usize>(Tape.words),
  );
  const isSimple = lineEnd != STOP && lineEnd - at <= maxBytes && isUnambiguous(tape, expands);
  if (!isSimple) return STOP;
  if (hasBracedItem && load<i32>(Cell.DECLINES_LISTS_OF_HASHES) != 0 && hasListOfHashes(tape)) {
    return STOP;
  }
  return tryToFold(hasEnvelope()) ? lineEnd : STOP;
}

function tryToFold(isWrapped: bool): bool {
  Tape.end = load<i32>(Cell.END);
  Tape.wordCount = load<i32>(Cell.WORD_COUNT);
  if (isWrapped && !unwrap(tape)) return false;
  const isAdmitted = mode.takesSnapshots ? admitsSnapshot(tape, tree) : hasShortPaths(tape);
  if (!isAdmitted) return false;
  const changes = rule.fold(tape);
  if (isPrinting) printer.print(changes, load<i32>(Cell.FIRST_LINE) + load<i32>(Cell.LINES));
  count(Cell.INSTRUCTIONS, 1);
  count(Cell.PATCHES, i32(changes.length > 0));
  count(Cell.OPERATIONS, changes.length);
  return true;
}

function count(cell: usize, more: i32): void {
  store<i32>(cell, load<i32>(cell) + more);
}

function begin(): void {
  cells.take(tree);
  ChangePrinter.out.length = 0;
  store<i32>(Cell.LINES, 0);
  store<i32>(Cell.INSTRUCTIONS, 0);
  store<i32>(Cell.PATCHES, 0);
  store<i32>(Cell.OPERATIONS, 0);
}

function end(): void {
  cells.give(tree);
  store<usize>(Cell.OUTPUT, changetype<usize>(ChangePrinter.out.view));
  store<i32>(Cell.OUTPUT_LENGTH, ChangePrinter.out.length);
}
