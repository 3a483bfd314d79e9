import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import * as fc from "fast-check";
import { isLong, slow } from "../support/effort.js";
import { jsonLines } from "../support/fold.js";
import { addLine, processTest, until } from "../support/process.js";

const copy = (box, from, to) => Deno.copyFileSync(`${box.folder}/${from}`, `${box.folder}/${to}`);
const truncate = (box, name) => Deno.truncateSync(`${box.folder}/${name}`);
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

processTest(
  "a follower waits for its file and for line ends, and goes on across rotations",
  async (box) => {
    box.write("earlier", ":earlier");
    const running = box.start(["--follow", "--output=events", "earlier", "log"], ["-R"]);
    await running.readLines(1);
    box.append("log", ":a\n:b");
    await running.readLines(2);
    box.append("log", "c\n:d\n");
    box.rename("log", "log.1");
    box.append("log", ":e\n");
    await running.readLines(5);
    box.append("log.1", ":late\n");
    await running.readLines(6);
    running.child.kill("SIGSTOP");
    box.append("log", ":f\n");
    copy(box, "log", "log.copy");
    truncate(box, "log");
    box.append("log", ":refilled_past_the_old_end\n");
    running.child.kill("SIGCONT");
    await running.readLines(8);
    const { code, stdout, stderr } = await running.kill("SIGTERM");
    deepStrictEqual(
      jsonLines(stdout).map(({ line, patch }) => `${line}${patch[0].path}`),
      ["1/earlier", "1/a", "2/bc", "3/d", "1/e", "4/late", "2/f", "1/refilled_past_the_old_end"],
    );
    deepStrictEqual([code, stderr.replace("populate: waiting for log\n", "")], [143, ""]);
  },
);

processTest(
  "a truncation with no copy is reported, and the hole that it may leave is skipped",
  async (box) => {
    box.append("log", ":a\n");
    const running = box.start(["--follow", "log"], ["-R"]);
    await running.readLines(1);
    truncate(box, "log");
    box.append("log", `${"\0".repeat(100)}:b\n`);
    strictEqual(await running.readLines(2), addLine("a") + addLine("b"));
    match(
      (await running.kill("SIGINT")).stderr,
      /^populate: warning: log was truncated, .* after its line 1 are lost\n$/,
    );
  },
);

processTest("a follower without permission to read says so and ends", async (box) => {
  const { code, stderr } = await box.run(["--follow", "log"]);
  strictEqual(code, 2);
  match(stderr, /--allow-read/);
});

for (const flags of [["--arrays=append"], ["--arrays=append", "--compact", "--scan"]]) {
  slow(processTest)(
    `killed at random while a log grows and rotates, ${
      flags.join(" ")
    } leaves the journal of one run`,
    async (box) => {
      const names = ["log.4", "log.3", "log.2", "log.1", "log"];
      const start = () =>
        box.start([...flags, "--follow", "--journal=journal", "--output=tree", ...names], ["-RW"]);
      const dice = await fc.sample(fc.noBias(fc.nat(99)), { seed: 13, numRuns: isLong ? 150 : 60 });
      let [running, all, count, rotations] = [start(), "", 0, 0];
      const caughtUp = () =>
        until(() =>
          box.list().includes("journal") && box.read("journal").includes(`"n${count - 1}"`)
        );
      for (const roll of dice) {
        let text = "";
        for (let i = 0; i <= roll; i++) {
          text += `{"t":["n${count}"],"pad":"${"x".repeat(count++ % 1500)}"}\n`;
        }
        all += text;
        box.append("log", text.slice(0, -roll - 1));
        await pause(roll / 4);
        box.append("log", text.slice(-roll - 1));
        if (roll % 7 === 0) {
          // No file may leave the list before it has been read.
          if (++rotations % 3 === 0) await caughtUp();
          for (const [i, name] of names.slice(1, -1).entries()) {
            if (box.list().includes(name)) box.rename(name, names[i]);
          }
          if (roll % 2) box.rename("log", "log.1");
          else {
            copy(box, "log", "log.1");
            await pause(roll);
            truncate(box, "log");
          }
        }
        if (roll % 9 === 0) {
          await running.kill("SIGKILL");
          running = start();
        }
      }
      await caughtUp();
      await running.kill("SIGKILL");
      await box.run([...flags, "--journal=unbroken", "--output=tree"], all, ["-RW"]);
      ok(rotations > (isLong ? 5 : 2), `${rotations} rotations`);
      ok(box.read("journal") === box.read("unbroken"));
    },
  );
}
