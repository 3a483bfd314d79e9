/** Runs in the browser and in Deno alike. The input is long enough for the kernel to be started. */
export async function useLibrary({ OptionsTree, PatchLineStream, stringify, sym }) {
  const lines = Array.from(
    { length: 20_000 },
    (_, n) =>
      `populate :k${n % 700} => [:é${n % 11}, :n => ${n}, :big => 1234567890123456789${n}]\n`,
  );
  const results = {};
  for (const options of [{}, { merge: "sync", key: "/k0/n", output: "diff" }]) {
    const errors = [];
    const stream = new PatchLineStream({ ...options, onError: ({ line }) => errors.push(line) });
    const input = new Blob([...lines, "oops\n"]).stream();
    const output = await new Response(input.pipeThrough(stream)).text();
    results[stringify(options)] = { output, errors: errors.length, tree: stringify(stream.tree) };
  }
  const tree = new OptionsTree();
  tree.populate(sym("a"), { b: [sym("c")], d: 2n ** 70n });
  results.calls = stringify([tree.fold(":a => [:e => 1.50]"), tree.get("/d"), tree.toJSON()]);
  return results;
}

/** Sends the results to the server, with the number of kernels that could be started. */
export async function report() {
  let kernels = 0;
  WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
    construct(Instance, args) {
      const instance = new Instance(...args);
      kernels++;
      return instance;
    },
  });
  const results = await import(`${location.origin}/package/mod.js`).then(useLibrary)
    .catch((error) => String(error.stack));
  await fetch("/report", { method: "POST", body: JSON.stringify({ results, kernels }) });
}
