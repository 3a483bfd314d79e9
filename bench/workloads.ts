/** Seeded inputs for the benchmark. Each gives its text in pieces, so that none has to fit a string. */

import { dice, joined, lines, nested, repeat, times, wrapped } from "./pieces.ts";

export type Workload = (size: number) => Iterable<string>;

const CRI = "2031-04-05T06:07:08.1Z stdout";
const SECTIONS = ["db", "cache", "http", "queue", "auth"];
const REGIONS = ["eu-west-1", "us-east-2", "ap-south-1"];

function churn(size: number, asJson: boolean): Iterable<string> {
  const roll = dice();
  return times(size, () => {
    const [service, section] = [`service_${roll(400)}`, SECTIONS[roll(5)]];
    const [pool, region, enabled] = [roll(4) ? 5 : 10, REGIONS[roll(2)], roll(20) > 0];
    return asJson
      ? `{"${service}":{"${section}":{"metrics":{},"pool":${pool},"region":"${region}","enabled":${enabled}}}}\n`
      : `populate :${service} => [:${section} => [:metrics, :pool => ${pool}, :region => "${region}", :enabled => ${enabled}]]\n`;
  });
}

function grow(size: number, asJson: boolean): Iterable<string> {
  const roll = dice();
  return times(size, (n) => {
    const [tenant, quota, region] = [`tenant_${roll(1000)}`, roll(1e6), REGIONS[roll(3)]];
    return asJson
      ? `{"${tenant}":{"user_${n}":{"quota":${quota},"region":"${region}","roles":{"read":{},"write":{}}}}}\n`
      : `populate :${tenant} => [:user_${n} => [:quota => ${quota}, :region => "${region}", :roles => [:read, :write]]]\n`;
  });
}

const deepJson = (size: number, leaf: string) => nested("", '{"a":', leaf, "}", size);
const deepArrays = (size: number, leaf: string) =>
  wrapped('{"a":', nested("", "[", leaf, "]", size - 1), "}");
const comb = (size: number, tooth: string) => nested("populate ", `${tooth}:a => [`, "", "]", size);
const keysJson = (size: number) =>
  wrapped("{", times(size, (n) => `${n ? "," : ""}"key_${n}":${n}`), "}\n");

/** An array of `size` keyed items, in an order that `step` decides. */
const keyedJson = (size: number, step: number, value: (id: number) => number) =>
  wrapped(
    '{"list":[',
    joined(times(size, (n) => `{"id":${n * step % size},"n":${value(n * step % size)}}`), ","),
    "]}\n",
  );
/** The same with two keys each, and behind them an item that has only the second. */
const twoKeysJson = (size: number, prefix: string) =>
  wrapped(
    '{"list":[',
    times(size, (id) => `{"id":${id},"email":"${prefix}${id}"},`),
    '{"id":-1}]}\n',
  );
const everyHundredth = (id: number) => id % 100 ? 0 : 1;

export const WORKLOADS = {
  /** Updates to a tree of about 12,000 keys, many of which change nothing. */
  churn: (size) => churn(size, false),
  churnJson: (size) => churn(size, true),
  /** Six new keys a line. */
  grow: (size) => grow(size, false),
  growJson: (size) => grow(size, true),
  /** Two nested lines, of which the second changes the innermost value. */
  deep: (size) =>
    lines(
      ...["1", "2"].map((leaf) => nested("populate ", ":a => [", `:a => ${leaf}`, "]", size - 1)),
    ),
  deepHashes: (size) => lines(deepJson(size, "1"), deepJson(size, "2")),
  deepArrays: (size) => lines(deepArrays(size, "1"), deepArrays(size, "2")),
  /** Two nested lines, of which the second adds a key at every level. */
  comb: (size) => lines(comb(size, ""), comb(size, ":b, ")),
  wide: (size) => times(size, (n) => `populate :key_${n} => ${n}\n`),
  items: (size) => times(size, (n) => `{"list":[${n}]}\n`),
  /** Three snapshots, each in another order. The last changes one item in a hundred. */
  *shuffles(size) {
    yield* keyedJson(size, 1, () => 0);
    yield* keyedJson(size, 7919, () => 0);
    yield* keyedJson(size, 104_729, everyHundredth);
  },
  /** One line adds `size` keyed items, and each of the next updates one. */
  *itemUpdates(size) {
    yield* keyedJson(size, 1, () => 0);
    yield* times(size, (n) => `{"list":[{"id":${n * 7919 % size},"n":1}]}\n`);
  },
  /** The same, where each update changes a key that all items but one have. */
  *keyUpdates(size) {
    yield* twoKeysJson(size, "old");
    yield* times(size, (n) => {
      const id = n * 7919 % size;
      return `{"list":[{"id":${id},"email":"new${id}"}]}\n`;
    });
  },
  /** One line adds `size` keys, and each of the next removes one. */
  *removals(size) {
    yield* keysJson(size);
    yield* times(size, (n) => `{"key_${n * 7919 % size}":null}\n`);
  },
  /** Each line adds a key and removes the one of a thousand lines before. */
  turnover: (size) => times(size, (n) => `{"key_${n}":{"n":${n}},"key_${n - 1000}":null}\n`),
  /** A JSON array of updates to a small tree, on one line. */
  array: (size) => wrapped("[", joined(churn(size, true), ","), "]\n"),
  bracesAndQuotes: (size) => lines(repeat("{", size / 2), repeat('{"', size / 4), ["{next: {}}"]),
  /** A hash that never ends, in one line or in the pieces of a container's line. */
  endlessHash: (size) => wrapped('x {"a":"', repeat("x", size), "\n{next: {}}\n"),
  endlessPieces: (size) =>
    wrapped(
      `${CRI} P {"a":"\n`,
      times(size / 1000, () => `${CRI} P ${"x".repeat(1000)}\n`),
      "{next: {}}\n",
    ),
  /** A log in which one line in a hundred holds an instruction. */
  log: (size) =>
    times(size, (n) =>
      `2031-04-05T06:07:08.${n % 1000}Z INFO [request-${n}] ` +
      (n % 100
        ? `Completed 200 OK in ${n % 97}ms for GET /api/products/${n}?page=2\n`
        : `populate :seen => [:last => ${n}]\n`)),
} satisfies Record<string, Workload>;

/** The trees that the workloads must end in, written without folding anything. */
export const TREES = {
  deep: (size) => lines(deepJson(size, "2")),
  deepArrays: (size) => lines(deepArrays(size, "2")),
  comb: (size) => lines(nested("", '{"a":', "{}", ',"b":{}}', size)),
  keys: keysJson,
  items: (size) => wrapped('{"list":[', joined(times(size, String), ","), "]}\n"),
  shuffles: (size) => keyedJson(size, 1, everyHundredth),
  itemUpdates: (size) => keyedJson(size, 1, () => 1),
  keyUpdates: (size) => twoKeysJson(size, "new"),
  empty: () => ["{}\n"],
  next: () => ['{"next":{}}\n'],
} satisfies Record<string, Workload>;
