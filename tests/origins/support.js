import { printOrigins } from "../../src/origins/print.ts";
import { Node, Store } from "../../src/tree/store.ts";
import { pipelineOf } from "../support/pipeline.js";

/** A tree with origins, into which `read` folds one source after another. */
export function trackedTree(options = {}) {
  const pipeline = pipelineOf({ ...options, output: "origins" });
  const store = new Store();
  const engine = pipeline.engine(store, []);
  const { origins } = engine;
  const sink = {
    accept: (tape, line) => engine.fold(tape, line),
    reject({ reason }) {
      throw new Error(reason);
    },
  };
  return {
    store,
    engine,
    origins,
    read(source, ...chunks) {
      origins.source = source;
      const input = pipeline.input(sink);
      for (const chunk of chunks) input.write(chunk);
      input.end();
    },
    /** The lines of `--output origins`, with spaces for tabs. */
    print(top = Node.ROOT, initialSource = undefined) {
      let text = "";
      for (const chunk of printOrigins(store, origins, top, initialSource)) {
        text += new TextDecoder().decode(chunk);
      }
      return text.split("\n").slice(0, -1).map((line) => line.replaceAll("\t", " "));
    },
  };
}

/** Folds the texts as the sources `a`, `b` and so on, and returns the printed origins. */
export function originsAfter(texts, options) {
  const tree = trackedTree(options);
  texts.forEach((text, i) => tree.read("abcdefgh"[i], text));
  return tree.print();
}
