import { deepStrictEqual, match, ok, strictEqual } from "node:assert/strict";
import { clusterTest, eventually, noise, numbered, replay } from "../support/cluster.js";
import { slow } from "../support/effort.js";
import { jsonLines } from "../support/fold.js";

const lines = (count, write) => Array.from({ length: count }, (_, n) => `${write(n)}\n`).join("");
const json = (count, make) => lines(count, (n) => JSON.stringify(make(n)));

const MIXED = lines(300, (n) =>
  [
    `populate :k${n % 7} => [:on, :n => ${n}]`,
    `{"k${n % 5}":{"list":[${n}],"gone":${n % 3 ? n : null}},"a/${n % 13}~":${n % 4 ? 1 : null}}`,
    `populate :bare${n % 11}, :k${n % 9} => {"list" => [:x]}`,
  ][n % 3]);
const ROWS = json(300, (n) => ({
  id: n % 17,
  parts: [n % 3, 3, n % 2 + 4].map((name) => ({ name, at: n >> 4 })),
  [`field${n % 4}`]: n,
}));
const EVENTS = json(300, (n) => ({
  op: n % 7 ? "u" : "d",
  table: `t${n % 5}`,
  rows: [{ id: n % 11, seen: [n], time: n }, { id: n % 3, seen: [-n] }],
}));
const ENVELOPES = "--take /rows/* --key ../table --key /id --delete-when /op=d --ignore /time";

const CASES = [
  ...["deep", "keep", "replace", "patch"].map((merge) => [`--merge ${merge}`, MIXED]),
  ["--arrays append", MIXED],
  ["--merge patch --arrays union --flags --symbols prefixed", MIXED],
  ["--merge sync --key /id", ROWS],
  ["--merge sync --key /id --item-key /name", ROWS],
  ["--arrays append --key /id --item-key /name", ROWS],
  [`--arrays append ${ENVELOPES}`, EVENTS],
  ["--arrays *.list=append --only *.list --only *.on", MIXED],
  [`--arrays seen=union --only seen --only time ${ENVELOPES}`, EVENTS],
  [`--merge sync ${ENVELOPES}`, EVENTS],
];

slow(clusterTest)(
  "on three replicas, each way of folding gives the command's tree",
  async (cluster) => {
    await Promise.all(CASES.map(async ([line, input]) => {
      const [name, flags] = [`with ${line}`, line.split(" ")];
      await cluster.create(name, "--partitions", "3", ...flags);
      const worker = cluster.work(name);
      await cluster.ok(["send", name], input);
      await cluster.matchesCommand(name, flags, input);
      await worker.end();
    }));
  },
  { servers: 3 },
);

clusterTest("send has the command's messages and status", async (cluster, box) => {
  await cluster.create("t");
  cluster.work("t");
  const input = ":a => 1\n:b => oops, :c => 2\n:d => 3\n";
  box.write("log", "x {:e=>[:f]} y\n");
  const cases = [
    [[], input],
    [["--strict"], input.replace("3", "4")],
    [["--max-bytes", "5"], input],
    [["--after", "nowhere"], input],
    [["--scan", `${box.folder}/log`, `${box.folder}/missing`]],
  ];
  for (const [flags, text] of cases) {
    const { code, stderr } = await box.call(flags, text);
    deepStrictEqual(await cluster.call(["send", "t", ...flags], text), {
      code,
      stdout: "",
      stderr,
    });
    ok(stderr);
  }
  match(
    (await cluster.call(["send", "t", "--stats"], ":a => 1")).stderr,
    /accepted, 0 rejected, 7 bytes/,
  );
  await cluster.ok(["status", "t", "--wait"]);
  deepStrictEqual(JSON.parse(await cluster.ok(["tree", "t"])), { a: 1, d: 3, e: ["f"] });
});

clusterTest("tree prints a part, indents, and keeps every digit", async (cluster) => {
  await cluster.create("t");
  strictEqual(await cluster.ok(["tree", "t"]), "{}\n");
  cluster.work("t");
  await cluster.ok(["send", "t"], '{"a/\\"é":{"l":[1,{"n":12345678901234567890}]},"b":{},"":"x"}');
  await cluster.folded("t");
  strictEqual(await cluster.ok(["tree", "t", '/a~1"é/l/1']), '{"n":12345678901234567890}\n');
  strictEqual(await cluster.ok(["tree", "t", "/"]), '"x"\n');
  deepStrictEqual(await cluster.call(["tree", "t", "/b/c"]), {
    code: 1,
    stdout: "",
    stderr: "populate: the tree has nothing at `/b/c`\n",
  });
  await cluster.ok(["send", "t"], '{"a/\\"é":[1]}');
  await cluster.folded("t");
  const tree = JSON.parse(await cluster.ok(["tree", "t"]));
  strictEqual(await cluster.ok(["tree", "t", "--pretty"]), `${JSON.stringify(tree, null, 2)}\n`);
});

slow(clusterTest)("status shows the backlog, and workers share the partitions", async (cluster) => {
  const flags = ["--arrays", "append"];
  await cluster.create("t", "--partitions", "5", ...flags);
  await cluster.ok(["send", "t"], numbered(0, 100, 100));
  match(await cluster.ok(["status", "t"]), /^partition +behind +worker\n( +\d +1 +none\n){5}$/);
  const shares = async () => {
    const { workers, partitions } = await cluster.status("t");
    return workers.map((id) => partitions.filter(({ worker }) => worker === id).length).join();
  };
  const first = cluster.work("t");
  await eventually(async () => await shares() === "5");
  cluster.work("t");
  await eventually(async () => await shares() === "3,2");
  await cluster.ok(["send", "t"], numbered(100, 200));
  deepStrictEqual(await first.kill("SIGTERM"), { code: 143, stdout: "", stderr: "" });
  strictEqual((await cluster.status("t")).workers.length, 1);
  await cluster.ok(["send", "t"], numbered(200, 300));
  await cluster.matchesCommand("t", flags, numbered(0, 100, 100) + numbered(100, 300));
});

slow(clusterTest)("instructions and patches of 3 MB pass, and leave no pieces", async (cluster) => {
  await cluster.create("t", "--partitions", "2");
  cluster.work("t");
  const input = json(3, (n) => ({ big: noise(3e6, n), [`small${n}`]: n }));
  await cluster.ok(["send", "t"], input);
  await cluster.matchesCommand("t", [], input);
  await cluster.dropsPieces("t");
});

clusterTest("a server with a small limit on messages will do", async (cluster) => {
  const input = json(1000, (n) => ({ [n % 100]: noise(100, n) }));
  await cluster.create("t", "--partitions", "2");
  cluster.work("t");
  await cluster.ok(["send", "t"], input);
  await cluster.matchesCommand("t", [], input);
}, { config: "max_payload: 8192" });

slow(clusterTest)(
  "a follower that falls behind a snapshot ends with the right tree",
  async (cluster) => {
    await cluster.create("t", "--partitions", "1", "--merge", "patch");
    cluster.work("t");
    const follower = cluster.start(["patches", "t", "--follow"]);
    await cluster.ok(["send", "t"], '{"stays":1,"go/es":{"x":1},"went":1}\n{"went":null}');
    await follower.readLines(2);
    follower.child.kill("SIGSTOP");
    const rewrites = json(40, (n) => ({ big: `${n}`.repeat(50_000) }));
    await cluster.ok(["send", "t"], `{"go/es":null,"brief":1}\n{"brief":null}\n${rewrites}`);
    const output = (await cluster.tree("t")).output(0);
    await eventually(async () => (await output.state()).first_seq > 5);
    await cluster.ok(["send", "t"], '{"big":"last"}');
    follower.child.kill("SIGCONT");
    const printed = await follower.readUntil((text) => text.endsWith('"last"}]\n'));
    deepStrictEqual(replay(printed), { stays: 1, big: "last" });
    deepStrictEqual(jsonLines(printed).slice(2, 5).map(([{ op, path }]) => `${op} ${path}`), [
      "add /stays",
      "add /big",
      "remove /go~1es",
    ]);
    strictEqual((await follower.kill("SIGINT")).code, 130);
  },
);
