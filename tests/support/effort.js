// `deno test … -- 20 7` makes twenty times the runs, from the seed 7. Without that, a tenth.
export const [effort = 1 / 10, seed = 2901041] = Deno.args.map(Number);
export const isLong = effort >= 1;

/** `slow(Deno.test)(…)` defines a test that only `deno task test:long` runs. */
export const slow = (define) => isLong ? define : () => {};
