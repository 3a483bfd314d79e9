import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { cutEvery, fold, foldInKernel } from "./fold.js";

/**
 * One test for each row of `[input, tree, ...errors]`, where the tree is exact JSON and each error
 * is a pattern. The input is read whole, again a byte or character at a time, and again by the kernel.
 */
export function treeTable(title, options, rows) {
  for (const [input, tree, ...errors] of rows) {
    Deno.test(`${title}: ${JSON.stringify(String(input)).slice(0, 70)}`, async () => {
      const whole = await fold(input, options);
      errors.forEach((pattern, i) => match(whole.errors[i] ?? "no error", pattern));
      deepStrictEqual(whole.errors.slice(errors.length), []);
      strictEqual(whole.tree, tree);
      deepStrictEqual(await fold(cutEvery(input, 1), options), whole);
      deepStrictEqual(await foldInKernel(input, options), whole);
    });
  }
}

/** Rows of `[literal, json]`: what the literal is stored as, with an item after it. */
export function valueTable(title, rows) {
  const toTree = ([literal, json]) => [`populate "v" => [${literal}, 0]`, `{"v":[${json},0]}`];
  treeTable(title, {}, rows.map(toTree));
}
