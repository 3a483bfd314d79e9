/** The languages that the parser reads. */
export const Dialect = {
  /** After the word `populate`: `"a": 1` has a symbol key, and interpolation is an error. */
  RUBY: 0,
  /** Without the word `populate`: Ruby's literals and `pp` output. Valid JSON is read as JSON. */
  WORDLESS: 1,
  /** Strict JSON, for saved state, where leniency would hide damage. */
  JSON: 2,
  /** What `--scan` finds: `WORDLESS`, and also what Python, Node and Elixir print. */
  SCANNED: 3,
} as const;
