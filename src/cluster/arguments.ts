import { FLAGS as COMMAND_FLAGS } from "../cli/arguments.ts";
import { Failure } from "../system/failure.ts";
import { type Given, readFlags } from "../system/flags.ts";
import { quoted } from "../printable.ts";

const SWITCH = { type: "boolean" } as const;
const ONE_VALUE = { type: "string", once: true } as const;

const FLAGS = {
  ...COMMAND_FLAGS,
  "server": { type: "string" },
  "creds": ONE_VALUE,
  "partitions": ONE_VALUE,
  "replicas": ONE_VALUE,
  "sender": ONE_VALUE,
  "json": SWITCH,
  "wait": SWITCH,
} as const;

type Flag = keyof typeof FLAGS;

const FOR_ALL: Flag[] = ["server", "creds", "help", "version"];

/** Each command's flags, and how many words may follow the tree's name. */
const COMMANDS = {
  create: {
    words: 0,
    flags: [
      ...["partitions", "replicas", "merge", "arrays", "item-key", "flags", "no-expand", "symbols"],
      ...["take", "key", "delete-when", "ignore", "under"],
    ],
  },
  send: {
    words: Infinity,
    flags: [
      ...["sender", "follow", "scan", "logs", "after", "encoding", "strict", "stats"],
      ...["max-depth", "max-bytes"],
    ],
  },
  work: { words: 0, flags: [] },
  patches: { words: 0, flags: ["follow"] },
  tree: { words: 1, flags: ["pretty"] },
  status: { words: 0, flags: ["json", "wait"] },
  delete: { words: 0, flags: [] },
} satisfies Record<string, { words: number; flags: string[] }>;

export type Verb = keyof typeof COMMANDS;

/** `words` are those after the name. */
export interface Request extends Given<Flag> {
  verb: Verb;
  name: string;
}

export function parseRequest(args: string[]): Request | "help" | "version" {
  const { all, words: [verb = "", name, ...words] } = readFlags(args, FLAGS);
  if (all.has("help")) return "help";
  if (all.has("version")) return "version";
  // It may hold a secret, which any other complaint would quote.
  if ([verb, name, ...words].some((word) => /^(nats|tls):\/\//.test(word ?? ""))) {
    throw new Failure("a server's URL goes after --server");
  }
  if (!Object.hasOwn(COMMANDS, verb)) {
    const found = verb && `${quoted(verb)} is no command; `;
    throw new Failure(`${found}start with ${Object.keys(COMMANDS).join(", ")} or --help`);
  }
  if (!name) throw new Failure(`${verb} needs the name of a tree`);
  const extra = words[COMMANDS[verb as Verb].words];
  if (extra !== undefined) throw new Failure(`${verb} has no use for ${quoted(extra)}; see --help`);
  for (const flag of all.keys()) checkFlag(verb, flag);
  return { verb: verb as Verb, name, all, words };
}

function checkFlag(verb: string, flag: Flag): void {
  const owners = Object.entries<{ flags: string[] }>(COMMANDS)
    .flatMap(([owner, { flags }]) => flags.includes(flag) ? owner : []);
  if (FOR_ALL.includes(flag) || owners.includes(verb)) return;
  throw new Failure(
    owners.length > 0
      ? `--${flag} goes with ${owners.join(" or ")}, not with ${verb}`
      : `--${flag} is only for cli.ts${flag === "resume" ? "; --sender ID resumes" : ""}`,
  );
}

export function countOf({ all }: Request, flag: Flag, usual: number, most: number): number {
  const text = all.get(flag)?.[0] ?? String(usual);
  if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
  throw new Failure(`--${flag} must be a whole number from 1 to ${most}, not ${quoted(text)}`);
}
