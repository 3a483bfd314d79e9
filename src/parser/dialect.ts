/** The languages that the one parser reads. */
export const Dialect = {
  /** After the word `populate`: `"a": 1` has a symbol key, and interpolation is an error. */
  RUBY: 0,
  /** Without the word: Ruby's literals and what `pp` writes, except that JSON means itself. */
  WORDLESS: 1,
  /** Saved state, where leniency would hide damage. */
  JSON: 2,
  /** What `--scan` finds: the same as without the word, and Python's, Node's and Elixir's forms. */
  SCANNED: 3,
} as const;
