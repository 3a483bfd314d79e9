// A writer and a rotator act at random on real files, while the command comes and goes.
import { deepStrictEqual, ok } from "node:assert/strict";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { check } from "../support/generators.js";
import { processTest } from "../support/process.js";
import { track } from "../support/tracking.js";

const KEPT = 12;
const BANNERS = ["", "# started\n", '{"banner":true}\n', "# a long banner\n".repeat(300)];

class Log {
  written = 0;
  /** The end of a line that has been cut. */
  #rest = "";
  #rotations = 0;
  #isSeen = false;
  #isCopied = false;

  constructor(folder, clock, banner) {
    Object.assign(this, { folder, clock, banner });
    this.#create();
  }

  path(age, suffix = "") {
    return `${this.folder}/log${age ? `.${age}` : ""}${suffix}`;
  }

  append(size) {
    let text = this.#rest;
    for (let i = 0; i <= size % 3; i++) text += this.#line(size % 5 ? 0 : size * 40);
    this.#rest = "";
    this.#write(this.path(0), text, { append: true });
  }

  /** A banner and the start of a line are the start of other files too, and so count as a copy. */
  cut(size) {
    if (this.banner && Deno.statSync(this.path(0)).size === this.banner.length) this.append(0);
    const text = this.#rest + this.#line(0);
    const at = this.#rest.length + 1 + size % (text.length - this.#rest.length - 1);
    this.#rest = text.slice(at);
    this.#write(this.path(0), text.slice(0, at), { append: true });
  }

  rename() {
    if (!this.#shift()) return;
    Deno.renameSync(this.path(0), this.path(1));
    this.#create();
  }

  copy() {
    if (!this.#shift()) return false;
    this.#write(this.path(1), Deno.readFileSync(this.path(0)));
    return this.#isCopied = true;
  }

  copyAndTruncate() {
    if (this.copy()) this.#create();
  }

  /** Only where that leaves a trace: some of the file has been read, and no copy has that part. */
  truncate() {
    if (this.#isSeen && !this.#isCopied) this.#create();
  }

  see() {
    this.#isSeen = Deno.readTextFileSync(this.path(0)).includes('"}\n');
  }

  zip(size) {
    const path = this.path(1 + size % 2);
    if (!exists(path)) return;
    const { mtime } = Deno.statSync(path);
    Deno.writeFileSync(`${path}.gz`, gzipSync(Deno.readFileSync(path)));
    Deno.utimeSync(`${path}.gz`, mtime, mtime);
    Deno.removeSync(path);
  }

  /** As `sed -i` does. */
  replace(size) {
    if (this.#rest) this.append(0);
    this.#isCopied = true;
    this.#write(`${this.folder}/draft`, Deno.readFileSync(this.path(0)));
    Deno.renameSync(`${this.folder}/draft`, this.path(0));
    this.append(size);
  }

  idle(size) {
    this.clock.time += size * 1000;
  }

  #line(padding) {
    return `{"n":[${this.written++}],"pad":"${"x".repeat(padding)}"}\n`;
  }

  /** A writer that is in the middle of a line prints no banner. */
  #create() {
    this.#isSeen = this.#isCopied = false;
    this.#write(this.path(0), this.#rest ? "" : this.banner);
  }

  #write(path, contents, options) {
    const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
    Deno.writeFileSync(path, bytes, options);
    const time = new Date(this.clock.time += 12);
    Deno.utimeSync(path, time, time);
  }

  #shift() {
    if (this.#rotations === KEPT) return false;
    for (let age = this.#rotations++; age > 0; age--) {
      for (const suffix of ["", ".gz"].filter((suffix) => exists(this.path(age, suffix)))) {
        Deno.renameSync(this.path(age, suffix), this.path(age + 1, suffix));
      }
    }
    return true;
  }
}

function exists(path) {
  try {
    return Deno.statSync(path).isFile;
  } catch {
    return false;
  }
}

const WRITES = ["append", "append", "append", "cut", "idle"];
const ROTATIONS = ["rename", "rename", "copy", "copyAndTruncate", "zip", "replace"];
const RUNS = ["look", "look", "look", "look", "stop", "kill", "resume"];

const stories = (...more) =>
  fc.record({
    banner: fc.nat(BANNERS.length - 1),
    events: fc.array(
      fc.tuple(fc.constantFrom(...WRITES, ...ROTATIONS, ...RUNS, ...more), fc.nat(99)),
      { maxLength: 40, size: "max" },
    ),
  });

/** Plays a story, and returns the numbers that were written and folded, and all that was said. */
async function play(box, { banner, events }, pathsOf) {
  const folder = Deno.makeTempDirSync({ dir: box.folder });
  const clock = { time: Date.UTC(2031, 3, 5), wokenAt: 0, now: () => clock.time += 1 };
  const log = new Log(folder, clock, BANNERS[banner]);
  const script = [["append", 1], ["look"], ...events, ["append", 1]].values();
  const said = [];
  const run = async (flag, onPause) => {
    const args = [flag, `--journal=${folder}/journal`, "--arrays=append", ...pathsOf(log, flag)];
    const { tree, messages } = await track(args, clock, onPause);
    said.push(...messages.map((message) => message.replaceAll(`${folder}/`, "")));
    return tree.n;
  };
  const playUntilRun = () => {
    for (let next; !(next = script.next()).done;) {
      const [event, size] = next.value;
      if (RUNS.includes(event)) return event;
      log[event](size);
    }
  };
  for (let event; (event = playUntilRun());) {
    if (event === "resume") await run("--resume").then(() => log.see());
    if (event !== "look") continue;
    // A follower that finds files in flux pauses before it reads them.
    await run("--follow", (_, isIdle) => {
      if (isIdle) log.see();
      const event = playUntilRun();
      return event === "look" ? undefined : event === "kill" ? "kill" : "stop";
    });
  }
  return { written: [...Array(log.written).keys()], folded: await run("--resume"), said };
}

const namesUpTo = (oldest) => (log, flag) =>
  Array.from({ length: oldest + 1 }, (_, i) => oldest - i)
    .flatMap((age) => age ? [log.path(age, ".gz"), log.path(age)] : [log.path(0)])
    .filter((path) => flag === "--follow" || exists(path));
const pattern = (log) => [`${log.folder}/log*`];

const MAY_BE_LOST = /lost|not at all|^log\S*:1: /;
const MAY_BE_REPEATED = /from its start|twice/;

async function foldsEachOnce(box, story, pathsOf) {
  const { written, folded, said } = await play(box, story, pathsOf);
  deepStrictEqual(folded, written, said.join("\n"));
  deepStrictEqual(said.filter((message) => /warning|^log[.\d]*:\d/.test(message)), []);
}

async function hidesNothing(box, story, pathsOf) {
  const { written, folded, said } = await play(box, story, pathsOf);
  const distinct = new Set(folded);
  const report = `${folded}\n${said.join("\n")}`;
  ok(distinct.size === written.length || said.some((it) => MAY_BE_LOST.test(it)), report);
  ok(distinct.size === folded.length || said.some((it) => MAY_BE_REPEATED.test(it)), report);
}

for (const [name, pathsOf] of [["listed", namesUpTo(KEPT)], ["matched", pattern]]) {
  processTest(
    `while all files are ${name}, each line is folded once and in order`,
    (box) => check(fc.asyncProperty(stories(), (story) => foldsEachOnce(box, story, pathsOf)), 30),
  );
}

for (
  const [name, pathsOf] of [
    ["the log", namesUpTo(0)],
    ["the log and one more", namesUpTo(1)],
    ["a pattern", pattern],
  ]
) {
  processTest(
    `given ${name}, no line is lost or repeated without a word`,
    (box) =>
      check(
        fc.asyncProperty(stories("truncate"), (story) => hidesNothing(box, story, pathsOf)),
        30,
      ),
  );
}

const told = (banner, events) => ({ banner, events: events.split(" ").map((it) => [it, 0]) });

processTest(
  "a bookmark goes to the copy of a log that has been renamed since",
  (box) => foldsEachOnce(box, told(3, "copyAndTruncate append rename kill"), pattern),
);

processTest("of a new log and its copy, the log gets the bookmark", (box) => {
  const events = "copyAndTruncate append copy look look append resume zip resume copyAndTruncate";
  return foldsEachOnce(box, told(0, events), pattern);
});

processTest("a file that is not named is missed, even if it starts as a cut line did", (box) => {
  const events = "copyAndTruncate cut rename append look look copyAndTruncate resume look append";
  return hidesNothing(box, told(0, `${events} copyAndTruncate cut rename`), namesUpTo(1));
});
