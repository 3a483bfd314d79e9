import { ok, strictEqual } from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { HELP } from "../../src/cli/help.ts";
import { processTest, ROOT } from "../support/process.js";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...[
    "language",
    "command",
    "library",
    "logs",
    "changes",
    "recipes",
    "state",
    "performance",
    "architecture",
  ]
    .map((
      name,
    ) => `docs/${name}.md`),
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

for (const page of PAGES) {
  processTest(
    `${page}: the examples print what it says, and its links lead somewhere`,
    async (box) => {
      const text = read(page);
      await box.shell('cp -R "$ROOT"/{deno.json,deno.lock,examples} .');
      // A copy of `src` would be compiled anew for each page.
      for (const entry of ["cli.ts", "mod.ts"]) {
        box.write(entry, read(entry).replaceAll('"./src/', `"${pathToFileURL(ROOT)}src/`));
      }
      for (const { command, printed } of blocks(text, "console").flatMap(commandsIn)) {
        strictEqual((await box.shell(`exec 2>&1\n${command}`)).stdout, printed, command);
      }
      // In a `ts` block, a comment after `console.log` is what it prints.
      const programs = blocks(text, "ts");
      for (const [i, code] of programs.entries()) {
        box.write(`example${i}.ts`, code);
        const printed = [...code.matchAll(/console\.log\(.*\);\s+\/\/ (.*)$/gm)].map(([, line]) =>
          `${line}\n`
        );
        strictEqual(
          (await box.shell(`deno run --quiet -R example${i}.ts 2>&1`)).stdout,
          printed.join(""),
        );
      }
      if (programs.length > 0) {
        const { code, stderr } = await box.shell("deno check --quiet example?*.ts");
        strictEqual(code, 0, stderr);
      }
      const links = [...text.matchAll(/\]\((?!https?:)([^)#]+)/g)];
      for (const [, link] of links) Deno.statSync(`${ROOT}${page.replace(/[^/]*$/, "")}${link}`);
      ok(links.length + blocks(text, "console").length > 0);
    },
  );
}

processTest("the command's page names every flag of --help", () => {
  for (const flag of HELP.match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm)) {
    ok(read("docs/command.md").includes(`\`${flag}`), flag);
  }
});
