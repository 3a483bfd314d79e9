import { deepStrictEqual, match } from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { clusterTest, replay } from "../support/cluster.js";
import { slow } from "../support/effort.js";

/**
 * Each word is a message of a partition's history: `-` has been dropped, `c` is a claim, `s` starts a
 * snapshot, `k:KEYS` has its keys, and `p:KEYS` has patches that add keys. `@PREVIOUS.PART` gives a
 * record its links, which release 0.3.0 did not write.
 */
const HISTORIES = [
  // The server has refused a write, and used up its number.
  ["c p:a - c - c", "a"],
  ["c p:a - c p:b@2", "ab"],
  ["- c p:a@0 - - p:b@3", "ab"],
  // A refused write has come back.
  ["c p:a@0 p:x@2 p:y@2 c p:b@2 p:c@6", "abc"],
  // Dropped messages have come back, so it starts anywhere before a snapshot.
  ["- - p:b s k:ab p: p:c", "abc"],
  ["- - - k:a p: p:b s k:ab p: p:c", "abc"],
  ["c p:a - s k:ab p: p:c", "abc"],
  ["- - s k:a c p:c s k:ab k:c p:", "abc"],
  ["- - s@2.0 k:a@2.1 p:c@2 s@5.0 k:ab@5.1 k:c@5.2 p:@5.3 p:d@9", "abcd"],
  // A snapshot that nobody needs is damaged.
  ["c p:a@0 s@2.0 - p:@2.2 p:b@5", "ab"],
  ["c p:a - p:c", /the patches after message 2 of the stream .*out-0 are missing/],
  ["c p:a@0 - c p:c@3", /the patches after message 2 /],
  ["- - c p:b", /the first patches of the stream .*out-0 are missing/],
  ["- - s k:a c p:c", /the first patches/],
  ["- - s@2.0 - k:b@2.2 p:@2.3", /the first patches/],
];
const KINDS = { "-": "claim", c: "claim", s: "snapshot", k: "keys", p: "patches" };

async function write(stream, history) {
  const dropped = [];
  for (const word of history.split(" ")) {
    const [, letter, keys = "", previous, part] = /^(.):?(\w*)(?:@(\d+)(?:\.(\d+))?)?$/.exec(word);
    const lines = [...keys].map((key) => `[{"op":"add","path":"/${key}","value":1}]\n`).join("");
    const seq = await stream.tryToAppend(
      KINDS[letter],
      gzipSync(lines + (letter === "p" ? "{}" : "")),
      {
        "Populate-Piece": "0",
        ...previous && { "Populate-Previous": previous },
        ...part && { "Populate-Part": part },
      },
    );
    if (letter === "-") dropped.push(seq);
  }
  for (const seq of dropped) await stream.drop(seq);
}

slow(clusterTest)("only a history's own links say whether a patch is missing", async (cluster) => {
  await Promise.all(HISTORIES.map(async ([history, expected]) => {
    const name = `t ${history}`;
    await cluster.create(name, "--partitions", "1");
    await write((await cluster.tree(name)).output(0), history);
    for (const [verb, read] of [["tree", JSON.parse], ["patches", replay]]) {
      const { code, stdout, stderr } = await cluster.call([verb, name]);
      if (expected instanceof RegExp) {
        match(`${code} ${stderr}`, RegExp(`^2 .*${expected.source}`), history);
      } else {deepStrictEqual([history, stderr, Object.keys(read(stdout)).sort().join("")], [
          history,
          "",
          expected,
        ]);}
    }
  }));
});
