import { deepStrictEqual, match, rejects, strictEqual } from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { TestClock } from "../support/command.js";
import { slow } from "../support/effort.js";
import { processTest } from "../support/process.js";
import { track } from "../support/tracking.js";

const items = (...numbers) => numbers.map((n) => `{"n":[${n}]}\n`).join("");
const cri = (tag, text) => `2031-04-05T06:07:08Z stdout ${tag} ${text}\n`;
const docker = (log) => `${JSON.stringify({ log, stream: "stdout" })}\n`;

/** Gives the tests the command as a function, in a folder whose name is left out of messages. */
function folderTest(name, body) {
  processTest(name, (box) => {
    const at = (name) => `${box.folder}/${name}`;
    const run = async (args, ...rest) => {
      const words = args.split(" ").map((word) => word.startsWith("-") ? word : at(word));
      const { tree, messages } = await track(words, ...rest);
      return { tree, said: messages.join("\n").replaceAll(at(""), "") };
    };
    return body(Object.assign(box, {
      at,
      overwrite: (name, text) => Deno.writeTextFileSync(at(name), text),
      copy: (from, to) => Deno.copyFileSync(at(from), at(to)),
      plain: run,
      resume: (args) => run(`--resume --journal journal ${withMerge(args)}`),
      /** Does one of `events` each time that the follower has read all there is, or is "kill"ed. */
      follow(args, ...events) {
        const clock = new TestClock();
        return run(`--follow ${withMerge(args)}`, clock, (tree, isIdle) => {
          if (isIdle && typeof events[0] !== "function") return events[0] ?? "stop";
          if (isIdle) events.shift()(tree(), clock);
        });
      },
    }));
  });
}

const withMerge = (args) => args.includes("--merge") ? args : `--arrays=append ${args}`;
const folded = (n, said = "") => ({ tree: { n }, said });

for (
  const [name, before, after, flag] of [
    ["CRI's pieces", cri("P", '{"a":1,"b":'), cri("F", '{"c":2}}'), "--scan"],
    ["Docker's pieces", docker('x {"a":1,"b":'), docker('{"c":2}}\n'), "--scan"],
    ["pieces after a marker", cri("P", 'x {"a":1,'), cri("F", '"b":{"c":2}}'), "--after=x"],
  ]
) {
  folderTest(`${name} are joined across files in any run`, async (box) => {
    const whole = { tree: { a: 1, b: { c: 2 } }, said: "" };
    box.write("log.1", before);
    match((await box.resume(`${flag} log.1`)).said, /left for the next run/);
    box.write("log", after);
    deepStrictEqual(await box.plain(`${flag} log.1 log`), whole);
    deepStrictEqual(await box.resume(`${flag} log.1 log`), whole);
    deepStrictEqual(await box.follow(`${flag} log.1 log`), whole);
  });
}

folderTest("a last piece is read before a file that is no container's", async (box) => {
  box.write("a", cri("P", '{"a":1}'));
  box.write("b", '{"a":2}\n');
  deepStrictEqual((await box.plain("--scan a b")).tree, { a: 2 });
});

for (
  const [text, flag = "--strict"] of [
    ['{"n":[1],"o":{"n":[2]}}\n'],
    ['{\n  "n": [1],\n  "o": {\n    "n": [2]\n  }\n}\n'],
    ['12:00 got {"n":[1],"o":{"n":[2]}}\n', "--scan"],
    [cri("P", '{"n":[1],') + cri("F", '"o":{"n":[2]}}'), "--scan"],
  ]
) {
  slow(folderTest)(
    `${JSON.stringify(text)} is read as one wherever a rotation cuts it`,
    async (box) => {
      for (let at = 1; at < text.length; at++) {
        box.write("log", `${items(0)}${text.slice(0, at)}`);
        const result = await box.follow(`${flag} log`, () => {
          if (at % 2) box.rename("log", "log.1");
          else box.copy("log", "log.1");
          box.overwrite("log", text.slice(at) + items(3));
        });
        deepStrictEqual(result, { tree: { n: [0, 1, 3], o: { n: [2] } }, said: "" }, `at ${at}`);
        Deno.removeSync(box.at("log.1"));
      }
    },
  );
}

folderTest(
  "a cut line is joined across runs, a hole, and a file that is gone by then",
  async (box) => {
    box.write("log", `${items(0)}{"n":`);
    await box.resume("log");
    box.rename("log", "log.1");
    box.write("log", `${"\0".repeat(70_000)}[1,\n`);
    match((await box.resume("log.1 log")).said, /^the last instruction of log has no end/);
    Deno.removeSync(box.at("log.1"));
    box.append("log", `2]}\n${items(3)}`);
    deepStrictEqual(await box.resume("log"), folded([0, 1, 2, 3]));
  },
);

folderTest("a last line that does not go on is read as it stands, once", async (box) => {
  box.write("log.2.gz", gzipSync(":a => 1"));
  deepStrictEqual(await box.resume("log.2.gz"), { tree: { a: 1 }, said: "" });
  box.write("log.1", ':b => 2\n{"torn":');
  box.write("log", ":c => 3\n:d => 4");
  const first = await box.resume("log.2.gz log.1 log");
  deepStrictEqual(first.tree, { a: 1, b: 2, c: 3 });
  match(first.said, /^log.1:2: unfinished.*\nthe last line of log has no end[^\n]*$/);
  box.append("log.1", "5}\n");
  box.append("log", "0\n");
  deepStrictEqual(await box.resume("log.2.gz log.1 log"), {
    tree: { a: 1, b: 2, c: 3, torn: 5, d: 40 },
    said: "",
  });
});

folderTest("the last line of a log waits, whatever other logs do", async (box) => {
  box.write("a.log", ":a => 1");
  box.write("b.log", ":b => 2\n");
  deepStrictEqual((await box.resume("a.log b.log")).tree, { b: 2 });
  box.append("a.log", "0\n");
  deepStrictEqual((await box.resume("*.log")).tree, { b: 2, a: 10 });
});

folderTest("a writer has a second to end its line in the old file", async (box) => {
  box.write("log", ":a => 1");
  const { tree } = await box.follow("log", () => {
    box.rename("log", "log.1");
    box.write("log", ":b => 2\n:c => 3");
  }, (tree) => {
    deepStrictEqual(tree, {});
    box.append("log.1", "0\n");
  }, () => {
    box.rename("log", "log.1");
    box.write("log", ":d => 4\n");
  }, (_, clock) => clock.skipped += 1000);
  deepStrictEqual(Object.entries(tree), [["a", 10], ["b", 2], ["c", 3], ["d", 4]]);
});

for (const banner of [items(0), `${"# banner\n".repeat(2000)}${items(0)}`]) {
  folderTest(
    `files that differ after the same ${banner.length} bytes are each read`,
    async (box) => {
      box.write("log", banner);
      await box.resume("log");
      box.append("log", items(1));
      box.rename("log", "log.2");
      box.write("log.1.gz", gzipSync(banner + items(2)));
      box.write("log", banner + items(3));
      const { tree, said } = await box.resume("log.2 log.1.gz log");
      deepStrictEqual(tree.n, [0, 1, 0, 2, 0, 3]);
      match(said, /^log.1.gz starts like a file that was read before, and is read from its start/);
      deepStrictEqual(await box.resume("log.2 log.1.gz log"), folded(tree.n));
    },
  );

  folderTest(
    `a file of just the same ${banner.length} bytes counts once it differs`,
    async (box) => {
      box.write("a", banner);
      await box.resume("a");
      box.write("b", banner + items(1));
      deepStrictEqual(
        await box.resume("a b"),
        folded([0, 1], "b starts with all of a, so those lines count once"),
      );
      box.append("a", items(2));
      deepStrictEqual((await box.resume("a b")).tree.n, [0, 1, 0, 2]);
    },
  );
}

folderTest("inside an array, other reading options are refused and others are not", async (box) => {
  box.write("log", '[{"n":[1]},\n{"n":[2]},\n');
  await box.resume("log");
  box.append("log", '{"n":[2,3]}]\n');
  for (const _ of [1, 2]) {
    await rejects(box.resume("--scan log"), /inside an array .* \(--scan was false\)/);
  }
  deepStrictEqual((await box.resume("--arrays=union log")).tree.n, [1, 2, 3]);
});

for (const how of ["rename", "copy"]) {
  folderTest(`a follower that misses two rotations by ${how} finds both files`, async (box) => {
    box.write("log.1", items(-1));
    Deno.utimeSync(box.at("log.1"), 1, 1);
    box.write("log", items(0));
    const result = await box.follow("log", () => {
      for (const n of [1, 2]) {
        box.append("log", items(n));
        if (n === 2) box.rename("log.2", "log.3");
        box.rename("log.1", "log.2");
        box[how]("log", "log.1");
        box.overwrite("log", "");
      }
      box.append("log", items(3));
    });
    deepStrictEqual(result, folded([0, 1, 2, 3]));
  });
}

folderTest("where rotated files cannot be seen, a follower that was away says so", async (box) => {
  Deno.mkdirSync(box.at("old"));
  box.write("log", items(0));
  const rotate = (n) => {
    box.rename("log", `old/${n}`);
    box.write("log", items(n));
  };
  const { tree, said } = await box.follow("log", () => rotate(1), (_, clock) => {
    [2, 3].forEach(rotate);
    clock.wokenAt = clock.now();
  });
  deepStrictEqual(tree.n, [0, 1, 3]);
  match(said, /warning: cannot tell how often log was rotated/);
});

folderTest("a run names the rotated file that it was not given", async (box) => {
  box.write("log", "");
  await box.resume("log");
  box.write("log.1", items(1));
  box.write("log", items(2));
  deepStrictEqual(
    await box.resume("log"),
    folded([2], "warning: the rotated file log.1 is not named, so its new lines are lost"),
  );
});

folderTest("a file that is replaced by a longer one goes on, as does the old one", async (box) => {
  box.write("log", items(1));
  using writer = Deno.openSync(box.at("log"), { append: true });
  const result = await box.follow(
    "log",
    () => box.write("log", items(1, 2)),
    () => writer.writeSync(new TextEncoder().encode(items(3))),
  );
  deepStrictEqual(result, folded([1, 2, 3]));
});

folderTest("a copy stays one, zipped and when its original has gone", async (box) => {
  box.write("log.1.gz", gzipSync(items(1)));
  box.write("log", items(1, 2));
  for (const _ of [1, 2]) deepStrictEqual(await box.resume("log.1.gz log"), folded([1, 2]));
  box.rename("log.1.gz", "log.2.gz");
  box.copy("log", "log.1");
  box.overwrite("log", items(3));
  deepStrictEqual(await box.resume("log.2.gz log.1 log"), folded([1, 2, 3]));
});

folderTest("a copy that ends before what was read is known, or else named", async (box) => {
  const truncate = () => {
    box.write("log.1.gz", gzipSync(items(1)));
    box.overwrite("log", items(3));
  };
  box.write("log", items(1, 2));
  await box.resume("log");
  deepStrictEqual((await box.follow("log*", truncate)).tree.n, [1, 2, 3]);
  match((await box.resume("log*")).said, /log.1.gz starts like a longer file/);
});

folderTest("the copy of a log behind a symbolic link is found beside its target", async (box) => {
  Deno.mkdirSync(box.at("real"));
  box.write("real/app.log", items(1));
  Deno.symlinkSync(box.at("real/app.log"), box.at("current"));
  const result = await box.follow("current", () => {
    box.append("current", items(2));
    box.copy("current", "real/app.log.1");
    box.overwrite("current", items(3));
  });
  deepStrictEqual(result, folded([1, 2, 3]));
});

const status = (state, size) => ({ a: "x".repeat(size), state, z: "x".repeat(size) });
for (const [size, end] of [[0, "\n"], [0, ""], [9000, "\n"], [600_000, ""]]) {
  for (const how of ["write", "overwrite"]) {
    const name = `each state of ${size * 2} bytes and ${JSON.stringify(end)} is folded (${how})`;
    folderTest(name, async (box) => {
      const states = ["up..", "down", "up..", "down"].map((state) => status(state, size));
      let time = 0;
      const show = (state) => {
        box[how]("status.json", JSON.stringify(state, null, size % 7) + end);
        Deno.utimeSync(box.at("status.json"), ++time, time);
      };
      for (const state of states) {
        show(state);
        deepStrictEqual(await box.resume("--merge=sync status.json"), { tree: state, said: "" });
      }
      const seen = [];
      const events = states.map((state) => (tree) => seen.push(tree) && show(state));
      const { tree, said } = await box.follow("--merge=sync status.json", ...events);
      deepStrictEqual([[...seen.slice(1), tree], said], [states, ""]);
    });
  }
}

folderTest("a large log that has only grown is not read again", async (box) => {
  const filler = "# filler\n".repeat(100_000);
  box.write("log", filler + items(1) + filler);
  await box.resume("log");
  // A change that only a second reading would see.
  box.overwrite("log", filler + items(9) + filler + items(2));
  deepStrictEqual(await box.resume("log"), folded([1, 2]));
});

folderTest(
  "a killed follower's bookmark stays with the file that it had passed to",
  async (box) => {
    box.write("log", "# banner\n");
    Deno.linkSync(box.at("log"), box.at("spare"));
    await box.follow(
      "--journal journal log",
      () => box.write("log", `# banner\n${items(1)}`),
      "kill",
    );
    // The next log gets the first one's inode, as file systems hand them out again.
    box.rename("log", "old");
    box.overwrite("spare", `# banner\n${items(2)}`);
    box.rename("spare", "log");
    deepStrictEqual((await box.resume("old log")).tree, { n: [1, 2] });
  },
);

folderTest("a pattern stands for its matches, oldest first", async (box) => {
  Deno.mkdirSync(box.at("d.log"));
  const names = ["z.log", "a.log.10", "a.log.9", "a.log", "d.log/[x].log", ".hidden.log"];
  for (const [n, name] of names.entries()) {
    box.write(name, items(n));
    Deno.utimeSync(box.at(name), 1, Math.min(n, 1));
  }
  const { tree, said } = await box.plain("--arrays=append *.log* ?.log/[x]*");
  deepStrictEqual(tree.n, [0, 1, 2, 3, 4]);
  match(said, /^\*.log\* is read oldest first, so z.log before a.log.10; .*$/);
  deepStrictEqual(await box.resume("*"), folded([0, 1, 2, 3]));
  deepStrictEqual(await box.resume("*"), folded([0, 1, 2, 3]));
  box.write("*.log", items(6));
  deepStrictEqual(await box.plain("*.log"), folded([6]));
});

processTest("a pattern without a match is status 2", async (box) => {
  for (const flags of [[], ["--resume", "--journal=journal"]]) {
    const { code, stderr } = await box.run([...flags, "*.log"], "", ["-RW"]);
    strictEqual(code, 2);
    match(stderr, /cannot read \*.log: no file matches/);
  }
});

folderTest("every match is followed, new ones too", async (box) => {
  const result = await box.follow(
    "*.log",
    () => box.append("a.log", items(1)),
    () => box.append("b.log", `${items(2)}{"n":`),
    () => box.append("a.log", items(3)),
    () => {
      box.append("a.log", items(4));
      box.rename("a.log", "a.log.1");
      box.append("a.log", items(5));
    },
    () => box.append("b.log", "[6]}\n"),
  );
  deepStrictEqual(result, folded([1, 2, 3, 4, 5, 6], "waiting for *.log"));
});
