import { quoted } from "../printable.ts";

/** How instructions are read and folded. These are the command's flags, in camel case. */
export interface OptionsTreeOptions {
  /**
   * What happens when a key already has a value. `"deep"` (the default) merges objects and lets
   * the new value win, `"keep"` merges objects and lets the old value win unless it is `null` or
   * `false`, and `"replace"` overwrites top-level keys whole. `"patch"` is `"deep"` with `null`
   * removing its key (RFC 7396), and with `"sync"` each instruction is the whole new state.
   */
  merge?: "deep" | "keep" | "replace" | "patch" | "sync";
  /**
   * What an array does to an array that is there: `"replace"` it (the default), `"append"` its
   * items, or add those that it lacks (`"union"`). These two need `"deep"` or `"patch"`. With
   * `"sync"`, `"unordered"` makes a new order of items no change.
   */
  arrays?: "replace" | "append" | "union" | "unordered";
  /**
   * Matches the items of arrays by the string, number or boolean that they have at this pointer.
   * Of several, the first that all items have is used. It needs `"sync"`, `"deep"` or `"patch"`.
   */
  itemKey?: string | readonly string[];
  /**
   * Folds the record at this pointer in place of the instruction, its envelope. `*` takes each item
   * or value. Of several, the first that holds something is taken.
   */
  take?: string | readonly string[];
  /**
   * Folds each record under the value that it has at this pointer, or that its envelope has at
   * `../pointer`. Several keys nest.
   */
  key?: string | readonly string[];
  /** `"/op=d"` removes the record that `key` names if the instruction has the scalar `d` at `/op`. */
  deleteWhen?: string | readonly string[];
  /**
   * Drops what these pointers name from every record. `*` is any one key or index, and two stars in
   * place of the root are any depth.
   */
  ignore?: string | readonly string[];
  /** Makes each document, a top-level array too, the data of this key. */
  under?: string;
  /** Puts a `test` of the old value before each `replace` and `remove`, for {@linkcode invert}. */
  invertible?: boolean;
  /** Gives a bare key `true` instead of `{}`. */
  flags?: boolean;
  /** `false` keeps every array as data, as `--no-expand` does. */
  expand?: boolean;
  /** The same as `expand: false`. */
  noExpand?: boolean;
  /** Whether the value `:a` is stored as `"a"` (`"plain"`, the default) or as `":a"`. */
  symbols?: "plain" | "prefixed";
  /** How many brackets one instruction may have open at once. The default is 10,000,000. */
  maxDepth?: number;
  /** How many bytes of UTF-8 one instruction may take. The default is 268,435,456. */
  maxBytes?: number;
  /** Takes instructions from wherever `populate` stands in a line, and skips other lines. */
  logs?: boolean;
  /** Takes the argument list that follows this text, and skips other lines. */
  after?: string;
  /** Folds the hashes and JSON objects in each line as data, wherever they stand, and skips other text. */
  scan?: boolean;
  /** The WHATWG label of the encoding of a stream's bytes. UTF-8, UTF-16 and UTF-32 need none. */
  encoding?: string;
  /**
   * Is told what the command would print as a notice: input or options that are no error, but may
   * not do what was meant. Without it, notices are dropped.
   */
  onNotice?: (message: string) => void;
}

export type Output = "patches" | "ops" | "events" | "diff" | "tree";

export const DEFAULTS: Settings = {
  merge: "deep",
  arrays: "replace",
  itemKey: [],
  take: [],
  key: [],
  deleteWhen: [],
  ignore: [],
  under: undefined,
  invertible: false,
  flags: false,
  expand: true,
  symbols: "plain",
  maxDepth: 10_000_000,
  maxBytes: 268_435_456,
  logs: false,
  after: undefined,
  scan: false,
  encoding: undefined,
};

/** Options after checking, with nothing left out. */
export interface Settings
  extends
    Required<Omit<OptionsTreeOptions, "noExpand" | "under" | "after" | "encoding" | "onNotice">> {
  itemKey: readonly string[];
  take: readonly string[];
  key: readonly string[];
  deleteWhen: readonly string[];
  ignore: readonly string[];
  under: string | undefined;
  after: string | undefined;
  encoding: string | undefined;
}

export type Limits = Pick<Settings, "maxDepth" | "maxBytes">;

/** Names the option apart from the complaint, so that the command can name the flag instead. */
export class OptionError extends TypeError {
  readonly option: string;
  readonly complaint: string;

  constructor(option: string, complaint: string) {
    super(`Cannot use the option ${option}: it ${complaint}`);
    this.option = option;
    this.complaint = complaint;
  }
}

export function flagName(option: string): string {
  return `--${option.replace(/[A-Z]/, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function badValue(option: string, wanted: string, found: unknown): OptionError {
  return new OptionError(option, `must be ${wanted}, not ${quoted(String(found))}`);
}

function checkChoice<const T>(option: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw badValue(option, `${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}`, value);
}

export function checkSwitch(option: string, value: unknown): boolean {
  return checkChoice(option, value, [true, false]);
}

export function checkOutput(value: unknown = "patches"): Output {
  return checkChoice("output", value, ["patches", "ops", "events", "diff", "tree"]);
}

function checkLimit(option: string, value: number): number {
  if (value === Infinity || (Number.isInteger(value) && value > 0)) return value;
  throw badValue(option, "a whole number above 0", value);
}

function checkMarker(text: string | undefined): string | undefined {
  if (text === undefined || (typeof text === "string" && /^[^\n\r]+$/.test(text))) return text;
  throw badValue("after", "some text on one line", text);
}

/** For each option that takes pointers: the form of a value, whose group is the pointer, and an example. */
const POINTERS = {
  itemKey: [/^(\/.*)$/s, "/id"],
  take: [/^(\/.*)$/s, "/object"],
  key: [/^(?:\.\.)?(\/.*)$/s, "/metadata/name"],
  deleteWhen: [/^(\/[^=]*)=/, "/type, with =TEXT after it"],
  ignore: [/^(?:\*\*)?(\/.*)$/s, "/metadata/name"],
} as const;

function checkPointers(option: keyof typeof POINTERS, value: string | readonly string[]): string[] {
  const [form, example] = POINTERS[option];
  return [value].flat().map((text) => {
    const pointer = typeof text === "string" && form.exec(text)?.[1];
    if (pointer && !/~(?![01])/.test(pointer)) return text;
    throw badValue(option, `a JSON Pointer such as ${example}`, text);
  });
}

function checkKey(key: string | undefined): string | undefined {
  if (key === undefined || typeof key === "string") return key;
  throw badValue("under", "a string", key);
}

function checkEncoding(label: string | undefined): string | undefined {
  try {
    return label === undefined ? undefined : new TextDecoder(label).encoding;
  } catch {
    throw badValue("encoding", "a label such as windows-1252, utf-16le or shift_jis", label);
  }
}

function checkCombination(settings: Settings): void {
  const { scan, logs, merge, arrays, itemKey, take, key, deleteWhen } = settings;
  const refuse = (isWrong: boolean, option: string, complaint: string): void => {
    if (isWrong) throw new OptionError(option, complaint);
  };
  refuse(
    (arrays === "append" || arrays === "union") && merge !== "deep" && merge !== "patch",
    "arrays",
    `needs --merge deep or patch: ${merge} has its own way with arrays`,
  );
  refuse(
    arrays === "unordered" && merge !== "sync",
    "arrays",
    "unordered needs --merge sync: only that compares whole arrays",
  );
  refuse(
    itemKey.length > 0 && (merge === "keep" || merge === "replace"),
    "itemKey",
    `needs --merge sync, deep or patch: ${merge} does not reach into arrays`,
  );
  refuse(deleteWhen.length > 0 && key.length === 0, "deleteWhen", "needs --key to name the record");
  refuse(
    key.some((pointer) => pointer.startsWith("..")) && !hasEnvelopes(settings),
    "key",
    "can start with .. only with --take: without it there is no envelope",
  );
  refuse(
    merge === "sync" && key.length === 0 && take.some((it) => it.split("/").includes("*")),
    "take",
    "with * needs --key under --merge sync, or each record would erase the last",
  );
  refuse(
    scan && logs,
    "scan",
    "cannot go with --logs: it folds hashes as data, not as instructions",
  );
}

export function hasEnvelopes({ take, deleteWhen }: Settings): boolean {
  return take.length + deleteWhen.length > 0;
}

export function settle(options: OptionsTreeOptions, base = DEFAULTS): Settings {
  const noExpand = checkSwitch("noExpand", options.noExpand ?? false);
  const settings: Settings = {
    merge: checkChoice("merge", options.merge ?? base.merge, [
      "deep",
      "keep",
      "replace",
      "patch",
      "sync",
    ]),
    arrays: checkChoice("arrays", options.arrays ?? base.arrays, [
      "replace",
      "append",
      "union",
      "unordered",
    ]),
    itemKey: checkPointers("itemKey", options.itemKey ?? base.itemKey),
    take: checkPointers("take", options.take ?? base.take),
    key: checkPointers("key", options.key ?? base.key),
    deleteWhen: checkPointers("deleteWhen", options.deleteWhen ?? base.deleteWhen),
    ignore: checkPointers("ignore", options.ignore ?? base.ignore),
    under: checkKey(options.under ?? base.under),
    invertible: checkSwitch("invertible", options.invertible ?? base.invertible),
    flags: checkSwitch("flags", options.flags ?? base.flags),
    expand: checkSwitch("expand", options.expand ?? base.expand) && !noExpand,
    symbols: checkChoice("symbols", options.symbols ?? base.symbols, ["plain", "prefixed"]),
    maxDepth: checkLimit("maxDepth", options.maxDepth ?? base.maxDepth),
    maxBytes: checkLimit("maxBytes", options.maxBytes ?? base.maxBytes),
    logs: checkSwitch("logs", options.logs ?? base.logs),
    after: checkMarker(options.after ?? base.after),
    scan: checkSwitch("scan", options.scan ?? base.scan),
    encoding: checkEncoding(options.encoding ?? base.encoding),
  };
  checkCombination(settings);
  return settings;
}

/** What `scan` finds was not written as an instruction, so it is all data. */
export function expandsSubkeys({ expand, scan }: Settings): boolean {
  return expand && !scan;
}

/** Whether something other than each whole instruction is folded, or elsewhere than at the root. */
export function needsUnwrapper(settings: Settings): boolean {
  const { key, ignore, under } = settings;
  return hasEnvelopes(settings) || key.length + ignore.length > 0 || under !== undefined;
}
