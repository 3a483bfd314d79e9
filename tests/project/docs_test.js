import { ok, strictEqual } from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { HELP } from "../../src/cli/help.ts";
import { HELP as CLUSTER_HELP } from "../../src/cluster/help.ts";
import { clusterTest } from "../support/cluster.js";
import { processTest, ROOT } from "../support/process.js";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ..."language command layers library logs changes recipes state performance architecture".split(
    " ",
  )
    .map((name) => `docs/${name}.md`),
];
const read = (page) => Deno.readTextFileSync(ROOT + page);
const blocks = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, "gms"))].map(([, code]) =>
    code
  );

/** In a `console` block, `$ ` starts a command, `> ` continues it, and the rest is what it prints. */
function commandsIn(block) {
  return block.split(/^\$ /m).slice(1).map((entry) => {
    const [, command, printed] = /^(.*\n(?:> .*\n)*)([^]*)$/.exec(entry);
    return { command: command.replaceAll("\n> ", "\n"), printed };
  });
}

/** `run` is given a command, and returns what it prints. */
async function checkPage(page, box, run) {
  const text = read(page);
  await box.shell('cp -R "$ROOT"/{deno.json,deno.lock,examples} .');
  // A copy of `src` would be compiled anew for each page.
  for (const entry of ["cli.ts", "cluster.ts", "layers.ts", "mod.ts"]) {
    box.write(entry, read(entry).replaceAll('"./src/', `"${pathToFileURL(ROOT)}src/`));
  }
  for (const { command, printed } of blocks(text, "console").flatMap(commandsIn)) {
    strictEqual(await run(command), printed, command);
  }
  // In a `ts` block, a comment after `console.log` is what it prints.
  const programs = blocks(text, "ts");
  for (const [i, code] of programs.entries()) {
    box.write(`example${i}.ts`, code);
    const printed = [...code.matchAll(/console\.log\(.*\);\s+\/\/ (.*)$/gm)].map(([, line]) =>
      `${line}\n`
    );
    strictEqual(await run(`deno run --quiet -RE example${i}.ts`), printed.join(""));
  }
  if (programs.length > 0) {
    strictEqual(await run("deno check --quiet example?*.ts; echo $?"), "0\n");
  }
  const links = [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)];
  for (const [, link] of links) Deno.statSync(`${ROOT}${page.replace(/[^/]*$/, "")}${link}`);
  ok(links.length + blocks(text, "console").length > 0);
}

const CLAIM = "the examples print what it says, and its links lead somewhere";
const inShell = async (box, command) => (await box.shell(`exec 2>&1\n${command}`)).stdout;

for (const page of PAGES) {
  processTest(`${page}: ${CLAIM}`, (box) => checkPage(page, box, (line) => inShell(box, line)));
}

clusterTest(
  `docs/cluster.md: ${CLAIM}`,
  (cluster, box) =>
    checkPage("docs/cluster.md", box, (command) => {
      // The test has a server of its own, and ends what is started in the background.
      const [, name] = /cluster\.ts work (\w+) &$/m.exec(command) ?? [];
      if (name) return cluster.work(name), "";
      return inShell(box, command.replaceAll(" cluster.ts ", `$&${cluster.address.join(" ")} `));
    }),
);

processTest("each command's page names every flag of its --help", () => {
  for (const [help, page] of [[HELP, "docs/command.md"], [CLUSTER_HELP, "docs/cluster.md"]]) {
    for (const flag of help.match(/(?<=^ {2,4}(?:-\w, )?)--[\w-]+/gm)) {
      ok(read(page).includes(`\`${flag}`), flag);
    }
  }
});
