import { ok, strictEqual, throws } from "node:assert/strict";
import "../../mod.ts";
import { CapacityError } from "../../src/bytes/allocate.ts";
import { Folder } from "../../src/library/folder.ts";
import { PointerReader } from "../../src/library/pointer_reader.ts";
import { throwRejection } from "../../src/library/populate_error.ts";
import { settingsFrom } from "../../src/options/settings.ts";
import { Store } from "../../src/tree/store.ts";

function folderFor(store, options = {}) {
  const rule = new Folder(store, settingsFrom(options), throwRejection);
  return (text) => rule.foldText(text);
}

for (const merge of ["deep", "replace"]) {
  Deno.test(`overwritten nodes and text are reused in ${merge} mode, and the rest survives`, () => {
    // Without reuse, the nodes would take twice this room, and the text over ten times.
    const store = new Store(180_000);
    const fold = folderFor(store, { merge });
    const expected = {};
    for (let n = 0; n < 6000; n++) {
      const entries = Array.from({ length: n % 23 }, (_, i) => [`k${n}_${i}`, "x".repeat(n % 300)]);
      const key = `job_${n % 31}`;
      fold(`{"${key}": 0}`);
      fold(JSON.stringify({ [key]: expected[key] = Object.fromEntries(entries) }));
    }
    strictEqual(JSON.stringify(new PointerReader(store).get("")), JSON.stringify(expected));
    strictEqual(fold(JSON.stringify(expected)).length, 0);
  });
}

for (const merge of ["patch", "sync"]) {
  Deno.test(`removed keys give their memory back in ${merge} mode`, () => {
    const store = new Store(180_000);
    const fold = folderFor(store, { merge });
    const value = { text: "x".repeat(200), list: [{}, 1] };
    for (let n = 0; n < 20_000; n++) {
      fold(JSON.stringify({ [`k${n}`]: value, ...(merge === "patch" && { [`k${n - 1}`]: null }) }));
      new PointerReader(store).get(`/k${n}/list/1`);
    }
    strictEqual(
      JSON.stringify(new PointerReader(store).get("")),
      JSON.stringify({ k19999: value }),
    );
  });
}

for (const [what, value] of [["nodes", "1"], ["text", `"${"x".repeat(200)}"`]]) {
  Deno.test(`a tree whose ${what} cannot be addressed says so, and takes no more`, () => {
    const fold = folderFor(new Store(1000));
    throws(() => {
      for (let n = 0; n < 1000; n++) fold(`:k${n} => ${value}`);
    }, (error) => error instanceof CapacityError && /outgrown/.test(error.message));
    throws(() => fold(":k0 => 2"), CapacityError);
  });
}

Deno.test("values of changing length take each other's places, and none is disturbed", () => {
  const store = new Store();
  const fold = folderFor(store);
  const expected = {};
  for (let n = 0; n < 5000; n++) {
    fold(
      JSON.stringify({ [`k${n % 7}`]: expected[`k${n % 7}`] = `${n}`.padEnd(n * 13 % 40, "x") }),
    );
    strictEqual(JSON.stringify(new PointerReader(store).get("")), JSON.stringify(expected));
  }
  ok(store.textPeak < 500);
});
