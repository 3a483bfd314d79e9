import { ok, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { ItemList } from "../../src/tree/indexes/item_list.ts";
import { NodeIntMap } from "../../src/tree/indexes/node_int_map.ts";
import { Field, Node } from "../../src/tree/node_layout.ts";
import { check } from "../support/generators.js";

/** A list, and a plain array that gets the same edits. */
class Both {
  list = new ItemList(new NodeIntMap());
  plain = [];
  #node = Node.ROOT;

  insert(index) {
    this.list.insert(this.#node += Field.SIZE, this.plain[index - 1] ?? Node.NONE);
    this.plain.splice(index, 0, this.#node);
  }

  remove(index) {
    this.list.remove(this.plain.splice(index, 1)[0]);
  }

  compare() {
    ok(this.plain.every((item, i) => this.list.at(i) === item && this.list.indexOf(item) === i));
  }
}

Deno.test("a list finds each item and each index after runs of edits anywhere", () => {
  const run = fc.tuple(fc.constantFrom("insert", "insert", "remove"), fc.nat(8), fc.nat(3000));
  return check(
    fc.property(fc.array(run, { minLength: 4, maxLength: 10 }), (runs) => {
      const both = new Both();
      for (const [edit, eighths, count] of runs) {
        for (let n = 0; n < count; n++) {
          const last = both.plain.length - (edit === "remove" ? 1 : 0);
          if (last >= 0) both[edit](Math.floor(last * eighths / 8));
        }
        both.compare();
      }
    }),
    60,
  );
});

Deno.test("a list of four levels does too, and is sparse once most of its items are gone", () => {
  const both = new Both();
  for (let n = 0; n < 40_000; n++) both.insert(n - n % 100);
  both.compare();
  strictEqual(both.list.isSparse, false);
  while (both.plain.length > 4000) both.remove(both.plain.length - 10);
  both.compare();
  strictEqual(both.list.isSparse, true);
});
