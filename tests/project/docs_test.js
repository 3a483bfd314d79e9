import { ok, strictEqual } from "node:assert/strict";
import { HELP } from "../../src/cli/help.ts";
import { processTest, ROOT } from "../support/process.js";

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  ...["language", "command", "library", "logs", "changes", "state", "performance", "architecture"]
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
      await box.shell('cp -R "$ROOT"/{cli.ts,mod.ts,deno.json,deno.lock,src,examples} .');
      for (const { command, printed } of blocks(text, "console").flatMap(commandsIn)) {
        strictEqual((await box.shell(`exec 2>&1\n${command}`)).stdout, printed, command);
      }
      // In a `ts` block, a comment after `console.log` is what it prints.
      for (const code of blocks(text, "ts")) {
        box.write("example.ts", code);
        const printed = [...code.matchAll(/console\.log\(.*\);\s+\/\/ (.*)$/gm)].map(([, line]) =>
          `${line}\n`
        );
        strictEqual(
          (await box.shell("deno run --check --quiet -R example.ts 2>&1")).stdout,
          printed.join(""),
        );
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
