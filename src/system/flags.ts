import { parseArgs } from "node:util";
import { nearNames } from "../options/near_names.ts";
import { flagName, type OptionName } from "../options/settings.ts";
import { OPTIONS } from "../options/table.ts";
import { quoted } from "../printable.ts";
import { Failure } from "./failure.ts";

export interface CommandLine {
  /** The values of the flags, still unchecked. */
  options: Partial<Record<OptionName, unknown>>;
  words: string[];
}

export function readFlags(args: string[], known: readonly OptionName[]): CommandLine {
  const names = new Map(known.map((name) => [flagName(name).slice(2), name]));
  const forms = Object.fromEntries([...names].map(([flag, name]) => {
    const { flag: form, letter } = OPTIONS[name].kind;
    return [
      flag,
      { type: form === "switch" ? "boolean" : "string", ...letter && { short: letter } } as const,
    ];
  }));
  const isFlag = (word = ""): boolean =>
    Object.entries(forms).some(([flag, { short }]) =>
      ["--", `--${flag}`, short && `-${short}`].includes(word.split("=")[0]!)
    );
  const options: CommandLine["options"] = {};
  const { tokens, positionals } = parseArgs({ args, options: forms, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const name = names.get(token.name);
    if (!name) throw unknownFlag(args[token.index]!.split("=")[0]!, [...names.keys()]);
    // Any text can follow --after. For other flags, `--journal=--stats` says that it is meant.
    const isMissing = name !== "after" && !token.inlineValue && isFlag(token.value);
    options[name] = valueOf(name, isMissing ? "" : token.value, options[name]);
  }
  return { options, words: positionals };
}

function valueOf(name: OptionName, text: string | undefined, earlier: unknown): unknown {
  const { flag, fromText } = OPTIONS[name].kind;
  if (flag === "switch" && text === undefined) return true;
  if (flag === "switch") throw new Failure(`${flagName(name)} takes no value; see --help`);
  if (!text) throw new Failure(`${flagName(name)} needs a value; see --help`);
  if (flag === "once" && earlier !== undefined) {
    throw new Failure(`${flagName(name)} can only be given once`);
  }
  return flag === "repeated" ? [...earlier as string[] ?? [], text] : fromText?.(text) ?? text;
}

function unknownFlag(written: string, all: string[]): Failure {
  const near = nearNames(written, all);
  const advice = /^(?:-[RWA]+|--allow-.*)$/.test(written)
    ? "Deno's own flags go before the script's name"
    : near.length > 0
    ? `did you mean --${near.join(" or --")}?`
    : `the options are --${all.join(", --")}`;
  return new Failure(`unknown option ${quoted(written)}; ${advice}`);
}
