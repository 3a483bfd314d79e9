/** Parses the YAML on stdin with js-yaml alone, into events or with `values` into values. */

// deno-lint-ignore no-import-prefix -- This is the version that the YAML reader names.
import { loadAll, parseEvents } from "npm:js-yaml@5.5.0";

const text = await new Response(Deno.stdin.readable).text();
console.log((Deno.args[0] === "values" ? loadAll(text) : parseEvents(text, {})).length);
