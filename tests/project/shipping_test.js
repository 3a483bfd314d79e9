import { deepStrictEqual, match, strictEqual } from "node:assert/strict";
import { clusterTest } from "../support/cluster.js";
import { slow } from "../support/effort.js";
import { addLine, MAKE_REPOSITORY, processTest, serveProject } from "../support/process.js";

const INSTRUCTION = "populate :a => [:b]";
const PATCH = addLine("a", '{"b":{}}');
const userProgram = (specifier) => `
  import { PopulateStream, stringify } from "${specifier}";
  const patches = new Blob(["${INSTRUCTION}"]).stream().pipeThrough(new PopulateStream());
  for await (const patch of patches) console.log(stringify(patch));`;

processTest("with an empty cache, the library and the command ask for no package", async (box) => {
  await using site = serveProject();
  const { url, strays } = site;
  box.write("user.ts", userProgram(`${url}/mod.ts`));
  const result = await box.shell(
    `export DENO_DIR=$PWD/cache NPM_CONFIG_REGISTRY=${url} JSR_URL=${url}
    deno run --quiet --allow-import=127.0.0.1 user.ts
    echo '${INSTRUCTION}' | deno run --quiet ${url}/cli.ts
    echo '${INSTRUCTION}' | gzip | deno run --quiet -RW ${url}/cli.ts --journal journal --from /dev/null
    cd "$ROOT"
    deno run --quiet mod.ts
    echo '${INSTRUCTION}' | deno run --quiet cli.ts --strict`,
  );
  deepStrictEqual(result, { code: 0, stdout: PATCH.repeat(4), stderr: "" });
  deepStrictEqual(strays, []);
}, { needs: ["gzip"], usesNet: true });

slow(clusterTest)(
  "the cluster runs from a URL, with the network as its only permission",
  async (cluster, box) => {
    await using site = serveProject();
    await cluster.create("t");
    cluster.work("t");
    const result = await box.shell(
      `run() { deno run --quiet --allow-net=127.0.0.1 ${site.url}/cluster.ts "$@" ${
        cluster.address.join(" ")
      }; }
    echo '${INSTRUCTION}' | run send t && run status t --wait >/dev/null && run patches t`,
    );
    deepStrictEqual(result, { code: 0, stdout: PATCH, stderr: "" });
  },
);

slow(processTest)(
  "a clone installs as a command that can read files and nothing else",
  async (box) => {
    box.write("input", INSTRUCTION);
    const { stdout, stderr } = await box.shell(`${MAKE_REPOSITORY}
    git clone -q "file://$PWD/origin" clone
    (cd clone && deno install --quiet --global --root ../installed --no-config -R --name populate cli.ts >/dev/null)
    installed/bin/populate input
    installed/bin/populate --journal journal input`);
    strictEqual(stdout, PATCH);
    match(stderr, /^populate: cannot open the journal journal: .*--allow-write/);
  },
  { needs: ["git"] },
);

slow(processTest)(
  "the packed tarball holds only what users need, and its library runs alone in Node and Deno",
  async (box) => {
    box.write("user.mjs", userProgram("@populate/populate"));
    box.write("package.json", "{}");
    const { stdout, stderr } = await box.shell(`${MAKE_REPOSITORY}
    (cd origin && deno pack --quiet --output ../populate.tgz >/dev/null)
    mkdir -p node_modules/@populate/populate
    tar -xzf populate.tgz -C node_modules/@populate/populate --strip-components 1
    node user.mjs
    deno run user.mjs
    LC_ALL=C ls node_modules/@populate/populate | grep -v '\\.d\\.ts$' | xargs`);
    strictEqual(
      stdout,
      `${PATCH}${PATCH}LICENSE README.md cli.js cluster.js layers.js mod.js package.json src\n`,
      stderr,
    );
  },
  { needs: ["git", "node"] },
);
