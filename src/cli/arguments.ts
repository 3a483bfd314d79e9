import {
  checkOutput,
  flagName,
  OptionError,
  type Output,
  type Settings,
  settle,
} from "../options/settings.ts";
import { Failure } from "../system/failure.ts";
import type { Given } from "../system/flags.ts";

const SWITCH = { type: "boolean" } as const;
const VALUE = { type: "string" } as const;
const ONE_VALUE = { ...VALUE, once: true } as const;

export const FLAGS = {
  "merge": VALUE,
  "flags": SWITCH,
  "no-expand": SWITCH,
  "symbols": VALUE,
  "logs": SWITCH,
  "after": ONE_VALUE,
  "scan": SWITCH,
  "arrays": VALUE,
  "item-key": VALUE,
  "take": VALUE,
  "key": VALUE,
  "delete-when": VALUE,
  "ignore": VALUE,
  "under": ONE_VALUE,
  "invertible": SWITCH,
  "encoding": VALUE,
  "strict": SWITCH,
  "output": VALUE,
  "pretty": SWITCH,
  "stats": SWITCH,
  "from": ONE_VALUE,
  "base": ONE_VALUE,
  "exit-code": SWITCH,
  "journal": ONE_VALUE,
  "follow": SWITCH,
  "resume": SWITCH,
  "compact": SWITCH,
  "max-depth": VALUE,
  "max-bytes": VALUE,
  "help": { ...SWITCH, short: "h" },
  "version": { ...SWITCH, short: "V" },
} as const;

type Flag = keyof typeof FLAGS;

/** What is read, and how. */
export interface Sources {
  settings: Settings;
  files: string[];
  /** Its files are never taken for input. */
  journal?: string | undefined;
  follow: boolean;
  resume: boolean;
  strict: boolean;
  stats: boolean;
}

export interface Command extends Sources {
  output: Output;
  from: string | undefined;
  base: string | undefined;
  exitCode: boolean;
  compact: boolean;
  pretty: boolean;
  help: boolean;
  version: boolean;
}

export async function parseCommand(args: string[]): Promise<Command> {
  // Loaded only if needed, because `node:util` takes half as long as starting Deno does.
  const { all, words }: Given<Flag> = args.length > 0
    ? (await import("../system/flags.ts")).readFlags(args, FLAGS)
    : { all: new Map(), words: [] };
  const last = (flag: Flag): string | undefined => all.get(flag)?.at(-1);
  const command: Command = {
    ...sourcesFrom({ all, words }),
    output: namingFlags(() => checkOutput(last("output"))),
    from: last("from"),
    base: last("base"),
    journal: last("journal"),
    exitCode: all.has("exit-code"),
    resume: all.has("resume") || (all.has("follow") && all.has("journal")),
    compact: all.has("compact"),
    pretty: all.has("pretty"),
    help: all.has("help"),
    version: all.has("version"),
  };
  checkCombination(command);
  return command;
}

export function sourcesFrom({ all, words }: Given<string>): Sources {
  if (all.has("follow") && (words.at(-1) ?? "-") === "-") {
    throw new Failure("--follow needs a FILE; stdin is read as it comes anyway");
  }
  return {
    settings: settingsFrom(all),
    files: words.length > 0 ? words : ["-"],
    follow: all.has("follow"),
    resume: false,
    strict: all.has("strict"),
    stats: all.has("stats"),
  };
}

export function settingsFrom(all: Map<string, string[]>): Settings {
  const last = (flag: Flag): string | undefined => all.get(flag)?.at(-1);
  return namingFlags(() =>
    settle({
      merge: last("merge") as Settings["merge"],
      arrays: last("arrays") as Settings["arrays"],
      itemKey: all.get("item-key"),
      take: all.get("take"),
      key: all.get("key"),
      deleteWhen: all.get("delete-when"),
      under: last("under"),
      ignore: all.get("ignore"),
      invertible: all.has("invertible"),
      flags: all.has("flags"),
      expand: !all.has("no-expand"),
      symbols: last("symbols") as Settings["symbols"],
      logs: all.has("logs"),
      after: last("after"),
      scan: all.has("scan"),
      encoding: last("encoding"),
      maxDepth: toNumber(last("max-depth")),
      maxBytes: toNumber(last("max-bytes")),
    })
  );
}

/** Turns a complaint about an option into one about its flag. */
function namingFlags<T>(check: () => T): T {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof OptionError)) throw error;
    throw new Failure(`${flagName(error.option)} ${error.complaint}`);
  }
}

/** Text that is no number is passed on as it is, for the complaint to quote. */
function toNumber(text: string | undefined): number | undefined {
  return text && /^\d[\d_]*$/.test(text) ? Number(text.replaceAll("_", "")) : text as undefined;
}

function checkCombination(
  { pretty, output, from, base, journal, files, resume, compact }: Command,
): void {
  if ((resume || compact) && !journal) {
    throw new Failure(`--${resume ? "resume" : "compact"} needs --journal`);
  }
  if (resume && files.includes("-")) {
    throw new Failure(
      "stdin cannot be resumed: name the files, or leave out --resume and --follow",
    );
  }
  if (pretty && output !== "tree") throw new Failure("--pretty needs --output tree");
  if (journal === "-") throw new Failure("--journal needs a file, not stdin");
  if (base && journal) {
    throw new Failure("--base cannot go with --journal, which must hold every change; use --from");
  }
  if (from === "-" && (base === "-" || files.includes("-"))) {
    throw new Failure("--from - takes stdin, so the instructions must come from a file");
  }
  if (base === "-" && files.includes("-")) {
    throw new Failure("--base - takes stdin, so the other instructions must come from a file");
  }
}
