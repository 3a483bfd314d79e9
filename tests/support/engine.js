import { deepStrictEqual, ok } from "node:assert/strict";
import { OptionsTree, stringify } from "../../mod.ts";
import { decode } from "../../src/bytes/utf8.ts";
import { Engine } from "../../src/engine/engine.ts";
import { KeyReport } from "../../src/engine/key_report.ts";
import { LARGE_SOURCE } from "../../src/wasm/kernel.ts";
import { internalsOf } from "../../src/library/options_tree.ts";
import { settle } from "../../src/options/settings.ts";
import { printerFor } from "../../src/patch/outputs.ts";
import { instructionInput } from "../../src/pipeline/instruction_input.ts";
import { Notices } from "../../src/records/notices.ts";
import { ruleFor } from "../../src/rule/rule_for.ts";
import { utf8 } from "./fold.js";

const KERNEL_START = `{}\x1e${" ".repeat(LARGE_SOURCE)}\x1e`;

/** Folds texts into a tree, and keeps count of the instructions that JavaScript's rule gets. */
export class Folding {
  inJavaScript = 0;
  errors = [];
  said = [];
  budget = Infinity;

  constructor({ output = "patches", isColoured, ...options } = {}, tree = new OptionsTree()) {
    this.tree = tree;
    this.store = internalsOf(tree).store;
    this.settings = settle(options);
    this.notices = new Notices((message) => this.said.push(message), this.settings);
    this.printer = printerFor(this.store, output, this.settings, isColoured);
    this.printer.setSource("é\x1b");
  }

  /** With the rule alone, which is what the engine is held to. */
  static plain(options, tree) {
    const folding = new Folding(options, tree);
    const { store, settings, printer, notices } = folding;
    const keys = new KeyReport(store, notices, [printer]);
    const rule = ruleFor(store, settings, printer.needsOldValues, keys);
    return folding.#connect({
      accept(tape, line) {
        keys.beginInstruction(line);
        printer.print(rule.fold(tape), line);
      },
    });
  }

  static inKernel(options, tree) {
    const folding = new Folding(options, tree);
    const { store, settings, printer, notices } = folding;
    const engine = new Engine(store, settings, [printer], undefined, notices);
    const fold = engine.rule.fold.bind(engine.rule);
    engine.rule.fold = (tape) => (folding.inJavaScript++, fold(tape));
    instructionInput(settle({}), {
      accept() {},
      acceptLines: (lines, cursor) => engine.foldLines(lines, { ...cursor }),
    }).write(KERNEL_START);
    folding.batches = [];
    return folding.#connect({
      accept: (tape, line) => engine.fold(tape, line),
      acceptLines(lines, cursor, marker) {
        folding.batches.push(engine.foldLines(lines, cursor, marker, folding.budget));
      },
    });
  }

  #connect(sink) {
    const reject = ({ code, line, column }) => this.errors.push([code, line, column]);
    const { notices } = this;
    notices.hasFound = true;
    this.input = instructionInput(this.settings, { ...sink, reject, notices });
    return this;
  }

  write(text) {
    this.input.write(utf8(text));
    return decode(this.printer.out.take());
  }

  get state() {
    const { errors, said, store, tree, input, notices } = this;
    const keys = [...notices.matchedPointers.itemKey];
    return [stringify(tree), store.jsonSize, errors, said, keys, input.lines.linesRead];
  }
}

/** Takes texts, and functions that get the tree between them. Returns the side with the kernel. */
export function agree(steps, options) {
  const [plain, compiled] = [Folding.plain(options), Folding.inKernel(options)];
  for (const step of steps) {
    const [expected, actual] = [plain, compiled].map((side) =>
      typeof step === "string" ? side.write(step) : step(side.tree)
    );
    // A report of how two long texts differ would take minutes.
    if (actual?.length > 10_000) ok(actual === expected);
    else deepStrictEqual(actual, expected);
  }
  ok(JSON.stringify(compiled.state) === JSON.stringify(plain.state));
  return compiled;
}
