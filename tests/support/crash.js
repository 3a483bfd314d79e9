const STEPS = [
  ...["renameSync", "chmodSync"].map((name) => [Deno, name]),
  ...["writeSync", "syncSync", "syncDataSync"].map((name) => [Deno.FsFile.prototype, name]),
];
const REPAIRS = [[Deno, "removeSync"], [Deno.FsFile.prototype, "truncateSync"]];

/**
 * Makes the file operation with the number `step` fail. If the disk is "full", only that one does.
 * After a "kill", half of a write is done, and nothing more reaches the disk.
 */
export function crashAt(step, how, onKill = () => {}) {
  let count = 0;
  const originals = [...STEPS, ...REPAIRS].map(([owner, name], i) => {
    const original = owner[name];
    owner[name] = function (...args) {
      const isDue = i < STEPS.length && ++count === step;
      if (!isDue && (count < step || how === "full")) return original.apply(this, args);
      if (isDue && how === "kill") {
        if (name === "writeSync") original.call(this, args[0].subarray(0, args[0].length >> 1));
        onKill();
      }
      throw new Error("No space left on device");
    };
    return [owner, name, original];
  });
  /** Ends it, and returns whether the step was reached. */
  return () => {
    for (const [owner, name, original] of originals) owner[name] = original;
    return count >= step;
  };
}
