// Named here, and not in `deno.json`, so that nobody else has to download it.
export { default as ts } from "npm:typescript@5.9.3";
