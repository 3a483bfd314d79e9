import { deepStrictEqual, match } from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { clusterTest, DONE, eventually, noise, numbered } from "../support/cluster.js";
import { slow } from "../support/effort.js";

const APPEND = ["--arrays", "append"];

async function startTree(cluster) {
  await cluster.create("t", "--partitions", "3", ...APPEND);
  cluster.work("t");
}

clusterTest("a sender with an ID goes on where it was, through rotations", async (cluster, box) => {
  await startTree(cluster);
  const send = (...flags) =>
    cluster.call(["send", "t", "--sender", "web", ...flags, `${box.folder}/log*`]);
  box.write("log", numbered(0, 50));
  deepStrictEqual(await send(), DONE);
  deepStrictEqual(await send(), DONE);
  box.append("log", numbered(50, 80));
  box.write("log.1.gz", gzipSync(box.read("log")));
  box.write("log", `${numbered(80, 100)}{"k0":`);
  match((await send()).stderr, /^populate: the last line of log has no end/);
  box.append("log", "[100]}\n");
  match((await send("--max-depth", "9")).stderr, /--max-depth was 10000000\); they apply to new/);
  await cluster.matchesCommand("t", APPEND, numbered(0, 101));
});

clusterTest(
  "a second sender with the same ID is refused, and the first goes on",
  async (cluster, box) => {
    await startTree(cluster);
    box.write("log", numbered(0, 10));
    const first = cluster.start(["send", "t", "--sender", "web.*", "--follow", "log"]);
    await eventually(async () => (await cluster.call(["tree", "t", "/k9"])).code === 0);
    deepStrictEqual(await cluster.call(["send", "t", "--sender", "web.*", `${box.folder}/log`]), {
      code: 2,
      stdout: "",
      stderr: "populate: another sender is using the ID `web.*`; give each sender its own\n",
    });
    box.write("other", numbered(10, 15));
    await cluster.ok(["send", "t", "--sender", "web.1", `${box.folder}/other`]);
    box.append("log", numbered(15, 20));
    await eventually(async () => (await cluster.call(["tree", "t", "/k19"])).code === 0);
    deepStrictEqual(await first.kill("SIGTERM"), { ...DONE, code: 143 });
    await cluster.matchesCommand("t", APPEND, numbered(0, 20));
  },
);

clusterTest(
  "what comes through a pipe is sent at once, and before a signal ends it",
  async (cluster) => {
    await startTree(cluster);
    const sender = cluster.start(["send", "t"]);
    for (let n = 0; n < 3; n++) {
      await sender.send(numbered(n, n + 1));
      await eventually(async () => (await cluster.call(["tree", "t", `/k${n}`])).code === 0);
    }
    deepStrictEqual(await sender.kill("SIGINT"), { ...DONE, code: 130 });
    await cluster.matchesCommand("t", APPEND, numbered(0, 3));
  },
);

slow(clusterTest)(
  "writes that are stored but get no answer are folded once",
  async (cluster, box) => {
    await cluster.create("t", "--partitions", "3", ...APPEND);
    const fault = "timeout after . 2";
    cluster.work("t", fault);
    const large = `{"k0":["${noise(3e6)}"]}\n`;
    const parts = [numbered(0, 500) + large, large + numbered(500, 1000)];
    box.write("log", parts[1]);
    deepStrictEqual(await cluster.start(["send", "t"], { fault }).finish(parts[0]), DONE);
    const named = cluster.start(["send", "t", "--sender", "web", "log"], { fault });
    deepStrictEqual(await named.finish(), DONE);
    await cluster.matchesCommand("t", APPEND, parts.join(""));
    await cluster.dropsPieces("t");
  },
);
