/** The compilers read files and the environment, so a bare `deno test` skips what needs them. */
export const ignore = ["read", "env"]
  .some((name) => Deno.permissions.querySync({ name }).state !== "granted");

export const tools = ignore ? {} : {
  ...await import("../../kernel/compile.ts"),
  ...await import("../../kernel/translate/program.ts"),
  ...await import("../../kernel/translate/translator.ts"),
};
