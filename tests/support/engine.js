import { deepStrictEqual, ok } from "node:assert/strict";
import { OptionsTree, stringify } from "../../mod.ts";
import { decode } from "../../src/bytes/utf8.ts";
import { KernelFactory } from "../../src/engine/kernel_factory.ts";
import { LIMITS } from "../../src/engine/limits.ts";
import { internalsOf } from "../../src/library/options_tree.ts";
import { Notices } from "../../src/records/notices.ts";
import { LARGE_SOURCE } from "../../src/wasm/kernel.ts";
import { utf8 } from "./fold.js";
import { pipelineOf } from "./pipeline.js";

const KERNEL_START = `{}\x1e${" ".repeat(LARGE_SOURCE)}\x1e`;

/** Folds texts into a tree, and keeps count of the instructions that JavaScript's rule gets. */
export class Folding {
  /** The kernel that is used unless a test names another. By default it is the shipped one. */
  static build;
  inJavaScript = 0;
  errors = [];
  said = [];
  budget = Infinity;

  /** `limits` are those that differ from the usual, and `build` is another kernel. */
  constructor(
    { isColoured, limits, build = Folding.build, ...options } = {},
    tree = new OptionsTree(),
  ) {
    this.tree = tree;
    this.store = internalsOf(tree).store;
    this.pipeline = pipelineOf(options, new KernelFactory({ ...LIMITS, ...limits }, build));
    const { settings, output } = this.pipeline;
    this.notices = new Notices((message) => this.said.push(message), settings);
    this.printer = output.printer(this.store, settings, { isColoured });
    this.printer.setSource("é\x1b");
    this.engine = this.pipeline.engine(this.store, [this.printer], { notices: this.notices });
  }

  /** With the rule alone, which is what the engine is held to. */
  static plain(options, tree) {
    const folding = new Folding(options, tree);
    const { engine, printer } = folding;
    return folding.#connect({
      accept: (tape, line) => printer.print(engine.foldSilently(tape, line), line),
    });
  }

  static inKernel(options, tree) {
    const folding = new Folding(options, tree);
    const { engine } = folding;
    const { rule } = engine.job;
    const fold = rule.fold.bind(rule);
    rule.fold = (tape) => (folding.inJavaScript++, fold(tape));
    pipelineOf({}).input({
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
    notices.hasFoundInstruction = true;
    this.input = this.pipeline.input({ ...sink, reject, notices });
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
