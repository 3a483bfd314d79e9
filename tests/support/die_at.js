// Preloaded into the command: kills it, or fails the call, at the file operation that `die_at` names.
const [step, how] = Deno.readTextFileSync("die_at").split(" ");
let count = 0;

function trap(owner, name) {
  const original = owner[name];
  owner[name] = function (...args) {
    if (++count !== Number(step)) return original.apply(this, args);
    Deno.removeSync("die_at");
    if (how === "full") throw new Error("No space left on device");
    if (name === "writeSync") original.call(this, args[0].subarray(0, args[0].length >> 1));
    Deno.kill(Deno.pid, "SIGKILL");
  };
}

for (const name of ["renameSync", "chmodSync"]) trap(Deno, name);
for (const name of ["writeSync", "syncSync", "syncDataSync"]) trap(Deno.FsFile.prototype, name);
