import { deepStrictEqual, strictEqual } from "node:assert/strict";
import { slow } from "../support/effort.js";
import { processTest, until } from "../support/process.js";

const MODES = {
  "create": ["log.2", "log.1", "log"],
  "create\ncompress": ["log*"],
  "create\ncompress\ndelaycompress": ["log.2.gz", "log.1", "log"],
  "nocreate\ndateext\ndateformat -%Y%m%d%s": ["log"],
  "copytruncate": ["log"],
  "copytruncate\ncompress": ["log*"],
  "copy\ncompress": ["log*"],
};

for (const [mode, paths] of Object.entries(MODES)) {
  const name = mode.split("\n").filter((line) => !line.includes(" ")).join(", ");
  slow(processTest)(
    `through logrotate (${name}) and kill -9, the tree is a plain run's`,
    async (box) => {
      box.write("rotation", `"${box.folder}/log" {\nrotate 9\n${mode}\n}\n`);
      Deno.chmodSync(`${box.folder}/rotation`, 0o644);
      const flags = ["--arrays=append", "--output=tree"];
      const start = () => box.start([...flags, "--follow", "--journal=journal", ...paths], ["-RW"]);
      let [all, written, count] = ["", 0, 0];
      /** Like a writer with a buffer, it may stop in the middle of a line. */
      const write = (held) => {
        for (let i = 0; i < 40; i++) all += `{"n":[${count++}]}\n`;
        box.append("log", all.slice(written, written = all.length - held));
      };
      const folded = (n) =>
        until(() => box.list().includes("journal") && box.read("journal").includes(`:${n}}`));
      const said = [];
      let running = start();
      for (let round = 0; round < 3; round++) {
        write(0);
        await folded(count - 1);
        write(round * 3);
        if (round === 1) said.push((await running.kill("SIGKILL")).stderr);
        // Its names for rotated files must differ.
        if (mode.includes("dateext")) await box.shell("for f in log-*; do mv $f ${f}0; done");
        const rotation = await box.shell("logrotate --force --state state rotation");
        strictEqual(rotation.code, 0, rotation.stderr);
        if (round === 1) running = start();
      }
      write(0);
      await folded(count - 1);
      const { stdout, stderr } = await running.kill("SIGTERM");
      strictEqual(stdout, (await box.call(flags, all)).stdout);
      deepStrictEqual([...said, stderr].join("").match(/.*(warning|its start).*/g), null);
    },
    { needs: ["logrotate"] },
  );
}
