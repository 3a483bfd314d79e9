import { parseArgs } from "node:util";
import { nearNames } from "../options/near_names.ts";
import { quoted } from "../printable.ts";
import { Failure } from "./failure.ts";

export interface Form {
  type: "boolean" | "string";
  short?: string;
  /** Whether giving it twice would silently leave something out. */
  once?: boolean;
}

export interface Given<Flag> {
  /** Each flag's values, in order. */
  all: Map<Flag, string[]>;
  words: string[];
}

export function readFlags<Flag extends string>(
  args: string[],
  forms: Record<Flag, Form>,
): Given<Flag> {
  const all = new Map<Flag, string[]>();
  const { tokens, positionals } = parseArgs({ args, options: forms, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(forms, token.name)) {
      throw unknownFlag(args[token.index]!.split("=")[0]!, Object.keys(forms));
    }
    const flag = token.name as Flag;
    const needsValue = forms[flag].type === "string";
    // Any text can follow --after. For other flags, `--journal=--stats` says that it is meant.
    const value = flag !== "after" && !token.inlineValue && isFlag(forms, token.value)
      ? ""
      : token.value;
    if (needsValue ? !value : value !== undefined) {
      throw new Failure(`--${flag} ${needsValue ? "needs a value" : "takes no value"}; see --help`);
    }
    if (all.has(flag) && forms[flag].once) {
      throw new Failure(`--${flag} can only be given once`);
    }
    all.set(flag, [...all.get(flag) ?? [], token.value ?? ""]);
  }
  return { all, words: positionals };
}

function isFlag(forms: Record<string, Form>, word = ""): boolean {
  const [name] = word.split("=");
  return name === "--" ||
    Object.entries(forms).some(([flag, form]) =>
      name === `--${flag}` || ("short" in form && name === `-${form.short}`)
    );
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
