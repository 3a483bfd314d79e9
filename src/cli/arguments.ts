import {
  checkOutput,
  flagName,
  OptionError,
  type Output,
  type Settings,
  settle,
} from "../options.ts";
import { quoted } from "../printable.ts";
import { Failure } from "./failure.ts";

const SWITCH = { type: "boolean" } as const;
const VALUE = { type: "string" } as const;

const FLAGS = {
  "merge": VALUE,
  "flags": SWITCH,
  "no-expand": SWITCH,
  "symbols": VALUE,
  "logs": SWITCH,
  "after": VALUE,
  "scan": SWITCH,
  "arrays": VALUE,
  "item-key": VALUE,
  "take": VALUE,
  "key": VALUE,
  "delete-when": VALUE,
  "ignore": VALUE,
  "under": VALUE,
  "invertible": SWITCH,
  "encoding": VALUE,
  "strict": SWITCH,
  "output": VALUE,
  "pretty": SWITCH,
  "stats": SWITCH,
  "from": VALUE,
  "base": VALUE,
  "exit-code": SWITCH,
  "journal": VALUE,
  "follow": SWITCH,
  "resume": SWITCH,
  "compact": SWITCH,
  "max-depth": VALUE,
  "max-bytes": VALUE,
  "help": { ...SWITCH, short: "h" },
  "version": { ...SWITCH, short: "V" },
} as const;

type Flag = keyof typeof FLAGS;

/** Giving one of these twice would silently leave out a file or a marker. */
const ONLY_ONCE: readonly Flag[] = ["after", "under", "from", "base", "journal"];

export interface Command {
  settings: Settings;
  files: string[];
  output: Output;
  from: string | undefined;
  base: string | undefined;
  journal: string | undefined;
  exitCode: boolean;
  follow: boolean;
  resume: boolean;
  compact: boolean;
  pretty: boolean;
  strict: boolean;
  stats: boolean;
  help: boolean;
  version: boolean;
}

export async function parseCommand(args: string[]): Promise<Command> {
  const { all, files } = await readFlags(args);
  const given = new Map([...all].map(([flag, values]) => [flag, values.at(-1)]));
  try {
    const command: Command = {
      settings: settle({
        merge: given.get("merge") as Settings["merge"],
        arrays: given.get("arrays") as Settings["arrays"],
        itemKey: all.get("item-key"),
        take: all.get("take"),
        key: all.get("key"),
        deleteWhen: all.get("delete-when"),
        under: given.get("under"),
        ignore: all.get("ignore"),
        invertible: given.has("invertible"),
        flags: given.has("flags"),
        expand: !given.has("no-expand"),
        symbols: given.get("symbols") as Settings["symbols"],
        logs: given.has("logs"),
        after: given.get("after"),
        scan: given.has("scan"),
        encoding: given.get("encoding"),
        maxDepth: toNumber(given.get("max-depth")),
        maxBytes: toNumber(given.get("max-bytes")),
      }),
      files: files.length > 0 ? files : ["-"],
      output: checkOutput(given.get("output")),
      from: given.get("from"),
      base: given.get("base"),
      journal: given.get("journal"),
      exitCode: given.has("exit-code"),
      follow: given.has("follow"),
      resume: given.has("resume") || (given.has("follow") && given.has("journal")),
      compact: given.has("compact"),
      pretty: given.has("pretty"),
      strict: given.has("strict"),
      stats: given.has("stats"),
      help: given.has("help"),
      version: given.has("version"),
    };
    checkCombination(command);
    return command;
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
  { pretty, output, from, base, journal, files, follow, resume, compact }: Command,
): void {
  if ((resume || compact) && !journal) {
    throw new Failure(`--${resume ? "resume" : "compact"} needs --journal`);
  }
  if (follow && files.at(-1) === "-") {
    throw new Failure("--follow needs a FILE; stdin is read as it comes anyway");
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

async function readFlags(args: string[]): Promise<{ all: Map<Flag, string[]>; files: string[] }> {
  const all = new Map<Flag, string[]>();
  if (args.length === 0) return { all, files: [] };
  // Loaded only now, because it takes half as long as starting Deno does.
  const { parseArgs } = await import("node:util");
  const { tokens, positionals } = parseArgs({ args, options: FLAGS, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(FLAGS, token.name)) throw unknownFlag(args[token.index]!.split("=")[0]!);
    const flag = token.name as Flag;
    const needsValue = FLAGS[flag].type === "string";
    // Any text can follow --after. For other flags, `--journal=--stats` says that it is meant.
    const value = flag !== "after" && !token.inlineValue && isFlag(token.value) ? "" : token.value;
    if (needsValue ? !value : value !== undefined) {
      throw new Failure(`--${flag} ${needsValue ? "needs a value" : "takes no value"}; see --help`);
    }
    if (all.has(flag) && ONLY_ONCE.includes(flag)) {
      throw new Failure(`--${flag} can only be given once`);
    }
    all.set(flag, [...all.get(flag) ?? [], token.value ?? ""]);
  }
  return { all, files: positionals };
}

function isFlag(word = ""): boolean {
  const [name] = word.split("=");
  return name === "--" ||
    Object.entries(FLAGS).some(([flag, form]) =>
      name === `--${flag}` || ("short" in form && name === `-${form.short}`)
    );
}

function unknownFlag(written: string): Failure {
  const name = written.replace(/^-+/, "").toLowerCase();
  const all = Object.keys(FLAGS);
  const near = all.filter((flag) =>
    (name.length > 1 && flag.includes(name)) || isOneSlipFrom(flag, name)
  );
  const advice = /^(?:-[RWA]+|--allow-.*)$/.test(written)
    ? "Deno's own flags go before the script's name"
    : near.length > 0
    ? `did you mean --${near.join(" or --")}?`
    : `the options are --${all.join(", --")}`;
  return new Failure(`unknown option ${quoted(written)}; ${advice}`);
}

/** Whether the two are equal once each has lost at most one character. */
function isOneSlipFrom(a: string, b: string): boolean {
  const slips = (word: string): string[] =>
    Array.from({ length: word.length + 1 }, (_, i) => word.slice(0, i) + word.slice(i + 1));
  return Math.abs(a.length - b.length) <= 1 && slips(a).some((slip) => slips(b).includes(slip));
}
