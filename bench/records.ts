/** Seeded inputs that behave like real data: API records, long text and a Rails log. */

import { dice, times } from "./pieces.ts";

type Roll = (bound: number) => number;

const PLAIN = "we will ship the parcel once your bank has sent us word of it".split(" ");
const FOREIGN = ["déjà", "Straße", "大阪", "посылка"];

function words(roll: Roll, count: number): string {
  const word = (): string => roll(30) ? PLAIN[roll(PLAIN.length)]! : FOREIGN[roll(FOREIGN.length)]!;
  return Array.from({ length: count }, word).join(" ");
}

function hex(roll: Roll, length: number): string {
  return Array.from({ length }, () => roll(16).toString(16)).join("");
}

function inspect(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inspect).join(", ")}]`;
  if (value === null) return "nil";
  if (typeof value !== "object") return JSON.stringify(value);
  return `{${Object.entries(value).map(([key, item]) => `"${key}"=>${inspect(item)}`).join(", ")}}`;
}

export function user(roll: Roll): object {
  const login = `member${roll(1e6)}`;
  const pages = [
    "home",
    "picture",
    "fans",
    "friends",
    "likes",
    "watchlist",
    "projects",
    "activity",
  ];
  return {
    number: roll(1e9),
    login,
    about: roll(2) ? null : words(roll, 14),
    ...Object.fromEntries(
      pages.map((page) => [`${page}_link`, `https://api.example.com/v2/members/${login}/${page}`]),
    ),
    ...Object.fromEntries(
      ["staff", "trusted", "private", "robot"].map((flag) => [`is_${flag}`, roll(10) === 0]),
    ),
    time_zone: [null, -25200, 7200][roll(3)],
  };
}

/** About 2 KB: wide objects, URLs, nulls, decimals and small arrays. */
export function record(roll: Roll): object {
  return {
    digest: hex(roll, 40),
    posted_at: `2031-04-05T06:${10 + roll(50)}:08Z`,
    subject: words(roll, 12),
    client: '<a href="https://example.com/client" rel="nofollow">Client</a>',
    sender: user(roll),
    assignee: user(roll),
    rating: roll(1000) + 0.75,
    ...Object.fromEntries(
      ["number", "user", "title", "topic"].map((field) => [`answers_to_${field}`, null]),
    ),
    tags: Array.from({ length: roll(3) }, (_, n) => ({ text: words(roll, 1), range: [n, n + 5] })),
  };
}

/** Long text with escapes and letters beyond ASCII. */
export function article(roll: Roll): object {
  const text = (paragraphs: number): string =>
    Array.from({ length: paragraphs }, () => `${words(roll, 48)} "${words(roll, 3)}".`).join(
      "\n\n",
    );
  return {
    heading: words(roll, 8),
    body: text(2 + roll(6)),
    source: { name: words(roll, 2), profile: text(2), link: `https://example.org/${roll(1e9)}` },
  };
}

/** Arrays of decimals, as in GeoJSON. */
function shape(roll: Roll): object {
  const degrees = (): number => (roll(36e7) - 18e7) / 1e6;
  return {
    type: "Polygon",
    area: degrees(),
    points: Array.from({ length: 20 + roll(100) }, () => [degrees(), degrees()]),
  };
}

/** Lines that each put one of 200 values under one of 2,000 keys. */
function keyed(make: (roll: Roll) => object, write: (value: object) => (key: string) => string) {
  return (size: number): Iterable<string> => {
    const roll = dice();
    const pool = Array.from({ length: 200 }, () => write(make(roll)));
    return times(size, () => pool[roll(200)]!(`"item_${roll(2000)}"`));
  };
}

function asRuby(value: object): (key: string) => string {
  const text = inspect(value);
  return (key) => `populate ${key} => ${text}\n`;
}

function asJson(value: object): (key: string) => string {
  const text = JSON.stringify(value);
  return (key) => `{${key}:${text}}\n`;
}

function withId(value: object): (key: string) => string {
  const text = JSON.stringify(value).slice(1);
  return (key) => `{"id":${key},${text}\n`;
}

/** Nine lines a request, of which one has `Parameters: `. */
function rails(size: number): Iterable<string> {
  const roll = dice();
  return times(size, () => {
    const [prefix, id] = [
      `I, [2031-04-05T06:07:08.654321 #4321]  INFO -- : [${hex(roll, 32)}] `,
      roll(5000),
    ];
    const post = {
      remark: words(roll, 9),
      amount: `${roll(99)}.95`,
      topic_ids: ["", `${roll(9)}`],
    };
    const query =
      `  Post Load (0.2ms)  SELECT "posts".* FROM "posts" WHERE "posts"."id" = $1  [["id", ${id}]]`;
    return [
      `Started PUT "/posts/${id}" for 192.0.2.9`,
      "Processing by PostsController#update as HTML",
      `  Parameters: ${
        inspect({ authenticity_token: "[FILTERED]", post, commit: "Send", id: `${id}` })
      }`,
      ...Array(5).fill(query),
      "Completed 302 Found in 14ms (ActiveRecord: 2.7ms)",
    ].map((line) => `${prefix}${line}\n`).join("");
  });
}

export const REALISTIC = {
  records: keyed(record, asRuby),
  recordsJson: keyed(record, asJson),
  recordsWithId: keyed(record, withId),
  prose: keyed(article, asRuby),
  proseJson: keyed(article, asJson),
  shapes: keyed(shape, asRuby),
  shapesJson: keyed(shape, asJson),
  rails,
};
