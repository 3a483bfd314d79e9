// Named here, and not in `deno.json`, as only the build needs it.
export { default as ts } from "npm:typescript@5.9.3";
