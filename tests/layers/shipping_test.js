import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { slow } from "../support/effort.js";
import { MAKE_REPOSITORY, processTest, serveProject } from "../support/process.js";

const RESULT = '{"a":1,"b":2,"c":3,"d":4,"e":5} {"source":"conf.d/b.toml","line":2} unreadable\n';

function writeUser(box, specifier) {
  Deno.mkdirSync(`${box.folder}/conf.d`);
  box.write("a.yaml.gz", gzipSync("a: 1\n"));
  box.write("conf.d/b.toml", "\nb = 2\n");
  box.write("conf.d/c.json5", "{c: 3}\n");
  box.write(
    "user.mjs",
    `import { loadLayers } from "${specifier}";
    const tree = await loadLayers(["a.yaml.gz", "conf.d"], { env: "APP", set: "e=5" });
    const { code } = await loadLayers(["absent"]).catch((error) => error);
    console.log(JSON.stringify(tree), JSON.stringify(tree.originOf("/b")), code);`,
  );
}

slow(processTest)("layers.ts runs from a URL", async (box) => {
  await using site = serveProject();
  writeUser(box, `${site.url}/layers.ts`);
  const result = await box.shell("APP_D=4 deno run -qRE --allow-import=127.0.0.1 user.mjs");
  deepStrictEqual(result, { code: 0, stdout: RESULT, stderr: "" });
}, { usesNet: true });

slow(processTest)(
  "by URL, JSON needs no package, and a parser that is lacking is named",
  async (box) => {
    await using site = serveProject();
    box.write("a.json", '{"a": 1}');
    box.write("b.yaml", "b: 2\n");
    box.write(
      "user.mjs",
      `import { loadLayers } from "${site.url}/layers.ts";
    console.log((await loadLayers(["a.json"])).get("/a"));
    const { code, source, message } = await loadLayers(["b.yaml"]).catch((error) => error);
    console.log(code, source, /^b.yaml: the YAML parser cannot be loaded.*$/.test(message));`,
    );
    const { stdout, stderr } = await box.shell(
      `DENO_DIR=$PWD/cache NPM_CONFIG_REGISTRY=${site.url} deno run -qR --allow-import=127.0.0.1 user.mjs`,
    );
    strictEqual(stdout, "1\nunreadable b.yaml true\n", stderr);
  },
  { usesNet: true },
);

slow(processTest)("layers run in Node from the packed tarball", async (box) => {
  writeUser(box, "@populate/populate/layers");
  box.write("package.json", "{}");
  const { stdout, stderr } = await box.shell(`${MAKE_REPOSITORY}
    (cd origin && deno pack --quiet --output ../populate.tgz >/dev/null)
    npm install --silent --no-audit --no-fund --ignore-scripts ./populate.tgz
    APP_D=4 node user.mjs`);
  strictEqual(stdout, RESULT, stderr);
}, { needs: ["git", "node", "npm"] });
