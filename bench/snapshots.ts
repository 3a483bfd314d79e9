/** `--merge sync` on whole snapshots and on change logs, against what a user would write. */

import { FEEDS } from "./feeds.ts";
import { heading, inputFile, medians, ratio, row, scratchFile, script, show } from "./harness.ts";
import { REALISTIC } from "./records.ts";

const RUNS = 3;
const POLLS = 500;
const KEYED = "--item-key /id";

/** A command, and the file that it reads. */
type Side = [command: string, input: string];

function sync(flags = ""): string {
  return `${script("../cli.ts")} --merge sync ${flags}`;
}

function debezium(prefix: string): string {
  const takes = `--take ${prefix}/after --take ${prefix}/before`;
  return sync(`${takes} --key /id --delete-when ${prefix}/op=d`);
}

/** A row for each of our runs, all of which take turns with the peer. */
function compare(peer: Side, runs: Record<string, Side>): void {
  const output = scratchFile();
  const commands = [peer, ...Object.values(runs)]
    .map(([command, input]) => `${command} < '${input}' > '${output}'`);
  const [theirs, ...ours] = medians(commands, RUNS, () => [output]);
  Object.keys(runs).forEach((name, i) =>
    row(name, show(ours[i]!), show(theirs!), ratio(theirs!, ours[i]!))
  );
}

export async function snapshots(): Promise<void> {
  heading("`--merge sync`", "populate", "`JSON.parse` and `compare`", "Times as fast");
  const polls = await inputFile(FEEDS.polls, POLLS);
  compare([script("programs/snapshots.ts"), polls], {
    "Snapshots as JSON Lines": [sync(), polls],
    "Snapshots, indented": [sync(), await inputFile(FEEDS.indentedPolls, POLLS)],
    "Snapshots with `--item-key`": [sync(KEYED), polls],
  });
  const articles = await inputFile(FEEDS.articlePolls, POLLS / 2);
  compare([script("programs/snapshots.ts"), articles], {
    "Half as many, of long text under few keys": [sync(), articles],
  });
  const peer = script("programs/change_log.ts");
  const log = await inputFile(FEEDS.changeLog, 60_000);
  compare([peer, log], { "A change log": [debezium(""), log] });
  const wrapped = await inputFile(FEEDS.changeLogWithSchema, 20_000);
  compare([peer, wrapped], { "A change log with its schema": [debezium("/payload"), wrapped] });
  const records = await inputFile(REALISTIC.recordsWithId, 50_000);
  compare([script("programs/compare.ts"), records], {
    "Records that all change, `--key`": [sync("--key /id"), records],
  });
}

export async function againstJsondiffpatch(): Promise<void> {
  heading("`--merge sync`", "populate", "jsondiffpatch", "Times as fast");
  const polls = await inputFile(FEEDS.polls, POLLS);
  compare([script("programs/jsondiffpatch.js", "--no-config --allow-read"), polls], {
    "Snapshots with `--item-key`": [sync(KEYED), polls],
  });
}
