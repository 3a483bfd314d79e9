import type { Verb } from "../options/option.ts";
import {
  DEFAULTS,
  flagName,
  type OptionName,
  optionsOf,
  type Settings,
  settingsFrom,
} from "../options/settings.ts";
import { OPTIONS } from "../options/table.ts";
import { quoted } from "../printable.ts";
import { Failure, FLAG_WORDING } from "../system/failure.ts";
import { readFlags } from "../system/flags.ts";

/** How many words may follow the tree's name. */
const WORDS: Record<Verb, number> = {
  create: 0,
  send: Infinity,
  work: 0,
  patches: 0,
  tree: 1,
  status: 0,
  delete: 0,
};
const VERBS = Object.keys(WORDS) as Verb[];

export interface Request {
  verb: Verb;
  name: string;
  /** Those after the name. */
  words: string[];
  settings: Settings;
}

export function parseRequest(args: string[]): Request | "help" | "version" {
  const { options, words: all } = readFlags(args, optionsOf(["command", ...VERBS]));
  if (options.help) return "help";
  if (options.version) return "version";
  // It may hold a secret, which any other complaint would quote.
  if (all.some((word) => /^(nats|tls):\/\//.test(word))) {
    throw new Failure("a server's URL goes after --server");
  }
  const [first = "", name, ...words] = all;
  const verb = VERBS.find((it) => it === first);
  if (!verb) {
    const found = first && `${quoted(first)} is no command; `;
    throw new Failure(`${found}start with ${VERBS.join(", ")} or --help`);
  }
  if (!name) throw new Failure(`${verb} needs the name of a tree`);
  const extra = words[WORDS[verb]];
  if (extra !== undefined) throw new Failure(`${verb} has no use for ${quoted(extra)}; see --help`);
  for (const option of Object.keys(options)) checkTaken(verb, option as OptionName);
  const base: Settings = verb === "tree" ? { ...DEFAULTS, output: "tree" } : DEFAULTS;
  return { verb, name, words, settings: settingsFrom(options, [verb], base, FLAG_WORDING) };
}

function checkTaken(verb: Verb, option: OptionName): void {
  const takers = VERBS.filter((it) => OPTIONS[option].takenBy.includes(it));
  if (takers.includes(verb)) return;
  throw new Failure(
    takers.length > 0
      ? `${flagName(option)} goes with ${takers.join(" or ")}, not with ${verb}`
      : `${flagName(option)} is only for cli.ts${
        option === "resume" ? "; --sender ID resumes" : ""
      }`,
  );
}
