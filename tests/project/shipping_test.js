import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { addLine, MAKE_REPOSITORY, processTest, ROOT } from "../support/process.js";

const INSTRUCTION = "populate :a => [:b]";
const PATCH = addLine("a", '{"b":{}}');
const userProgram = (specifier) => `
  import { PopulateStream, stringify } from "${specifier}";
  const patches = new Blob(["${INSTRUCTION}"]).stream().pipeThrough(new PopulateStream());
  for await (const patch of patches) console.log(stringify(patch));`;

processTest("the library and the command run from a URL, with an empty cache", async (box) => {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const source = await Deno.readFile(ROOT + new URL(request.url).pathname.slice(1));
    return new Response(source, { headers: { "content-type": "application/typescript" } });
  });
  try {
    const url = `http://127.0.0.1:${server.addr.port}`;
    box.write("user.ts", userProgram(`${url}/mod.ts`));
    const result = await box.shell(
      `export DENO_DIR=$PWD/cache
      deno run --quiet --allow-import=127.0.0.1 user.ts
      echo '${INSTRUCTION}' | deno run --quiet ${url}/cli.ts
      echo '${INSTRUCTION}' | gzip | deno run --quiet -RW ${url}/cli.ts --journal journal --from /dev/null`,
    );
    deepStrictEqual(result, { code: 0, stdout: PATCH.repeat(3), stderr: "" });
  } finally {
    await server.shutdown();
  }
}, { needs: ["gzip"] });

processTest("a clone installs as a command that can read files and nothing else", async (box) => {
  box.write("input", INSTRUCTION);
  const { stdout, stderr } = await box.shell(`${MAKE_REPOSITORY}
    git clone -q "file://$PWD/origin" clone
    (cd clone && deno install --quiet --global --root ../installed --no-config -R --name populate cli.ts >/dev/null)
    installed/bin/populate input
    installed/bin/populate --journal journal input`);
  strictEqual(stdout, PATCH);
  match(stderr, /^populate: cannot open the journal journal: .*--allow-write/);
}, { needs: ["git"] });

processTest(
  "the packed tarball holds only what users need, and runs in Node and Deno",
  async (box) => {
    box.write("user.mjs", userProgram("@populate/populate"));
    box.write("package.json", "{}");
    const { stdout, stderr } = await box.shell(`${MAKE_REPOSITORY}
    (cd origin && deno pack --quiet --output ../populate.tgz >/dev/null)
    npm install --offline --no-audit --no-fund --silent ./populate.tgz
    node user.mjs
    deno run user.mjs
    LC_ALL=C ls node_modules/@populate/populate | grep -v '\\.d\\.ts$' | xargs`);
    strictEqual(
      stdout,
      `${PATCH}${PATCH}LICENSE README.md cli.js mod.js package.json src\n`,
      stderr,
    );
  },
  { needs: ["git", "npm", "node"] },
);
