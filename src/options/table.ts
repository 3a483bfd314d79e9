/** Every option and flag. Parsing, checking, help and what is stored all follow from this table. */

import * as kind from "./kinds.ts";
import type { Option } from "./option.ts";

/**
 * How instructions are read and folded. These are the command's flags, in camel case.
 *
 * @example Store each record under its ID
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { OptionsTree, type OptionsTreeOptions } from "@populate/populate";
 *
 * const options: OptionsTreeOptions = { key: "/id", ignore: "/time" };
 * const patch = new OptionsTree(options).merge({ id: "a", time: 1 });
 * deepStrictEqual(patch, [{ op: "add", path: "/a", value: { id: "a" } }]);
 * ```
 */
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
   * `"sync"`, `"unordered"` makes a new order of items no change. `"PATH=union"` gives a mode to
   * the arrays at that path and below, and a list can have several of these.
   */
  arrays?:
    | "replace"
    | "append"
    | "union"
    | "unordered"
    | `${string}=${"replace" | "append" | "union"}`
    | readonly string[];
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
  /** Keeps only what these pointers name of every record. `*` is any one key or index. */
  only?: string | readonly string[];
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
   * Is called with each notice: a message about input or options that are not an error, but may
   * not do what was meant. Without it, notices are dropped.
   */
  onNotice?: (message: string) => void;
}

/**
 * What the command and {@linkcode PatchLineStream} can print.
 *
 * - `patches`: one RFC 6902 patch for each instruction that changed the tree
 * - `ops`: one operation on each line
 * - `events`: each patch with its source and line
 * - `diff`: old and new values, for people
 * - `tree`: the whole tree, at the end of input
 *
 * @example Print only the final tree
 * ```ts
 * import { deepStrictEqual } from "node:assert/strict";
 * import { type OutputFormat, PatchLineStream } from "@populate/populate";
 *
 * const output: OutputFormat = "tree";
 * const bytes = ReadableStream.from([":a => 1"]).pipeThrough(new PatchLineStream({ output }));
 * deepStrictEqual(await new Response(bytes).json(), { a: 1 });
 * ```
 */
export type OutputFormat =
  | "patches"
  | "ops"
  | "events"
  | "merge-patch"
  | "diff"
  | "tree"
  | "yaml"
  | "origins";

type Given = Omit<OptionsTreeOptions, "onNotice" | "arrays">;
type Checked<T> = NonNullable<T> extends string | readonly string[]
  ? readonly string[] extends NonNullable<T> ? readonly string[]
  : string extends NonNullable<T> ? string | undefined
  : NonNullable<T>
  : NonNullable<T>;

/** The options after checking. One that was not given has its default. */
export type Settings =
  & { readonly [Name in keyof Required<Given>]: Checked<Given[Name]> }
  & Readonly<
    & { output: OutputFormat; partitions: number; replicas: number; server: readonly string[] }
    & { arrays: "replace" | "append" | "union" | "unordered" }
    & { format: "instructions" | "yaml" | "toml" | "json5" | undefined }
    & Record<"arraysAt" | "set", readonly string[]>
    & Record<"get" | "env" | "from" | "base" | "journal" | "creds" | "sender", string | undefined>
    & Record<"strict" | "pretty" | "stats" | "exitCode" | "follow" | "resume" | "compact", boolean>
    & Record<"rawString" | "wait" | "json" | "help" | "version", boolean>
    & Record<"onNotice" | "onError" | "tree" | "lines" | "source" | "schema", unknown>
  >;

const CLUSTER = ["create", "send", "work", "patches", "tree", "status", "delete"] as const;
/** A cluster's tree keeps the options that fold, and each sender has its own for reading. */
const FOLDING = ["library", "command", "create"] as const;
const READING = ["library", "command", "send"] as const;

const isLog = ({ logs, scan, after }: Settings): boolean => logs || scan || after !== undefined;
const hasWildcard = ({ take }: Settings): boolean => take.some((it) => it.split("/").includes("*"));
/** The kernel finds a record by following keys, in a line that is no log's. */
const envelopeInKernel = (o: Settings) => isLog(o) || hasWildcard(o) ? "tapes" : "lines";
const withoutState = ({ follow, journal }: Settings): string | false =>
  (follow || journal !== undefined) && `cannot go with --${follow ? "follow" : "journal"}`;

export const OPTIONS: { readonly [Name in keyof Settings]: Option<Settings[Name], Settings> } = {
  merge: {
    kind: kind.choice("deep", "keep", "replace", "patch", "sync"),
    takenBy: FOLDING,
    affects: "folding",
    kernel: () => "lines",
    module: (o) => o.merge === "sync" && "arrays",
    help: {
      rule: {
        "deep|keep|replace": "when a key has a value: merge and let the new one win (default), " +
          "merge and keep the old one unless it is false or null, or overwrite",
        "patch": "as deep, but null removes its key (RFC 7396)",
        "sync": "each instruction is the whole new state",
      },
    },
  },
  arrays: {
    kind: { ...kind.choice("replace", "append", "union", "unordered"), flag: "repeated" },
    takenBy: FOLDING,
    affects: "folding",
    kernel: (o) => o.merge === "sync" && "lines",
    module: () => "arrays",
    conflict: ({ arrays, merge }, name) =>
      arrays === "unordered"
        ? merge !== "sync" &&
          `unordered needs ${name("merge")} sync: only that compares whole arrays`
        : merge !== "deep" && merge !== "patch" &&
          `needs ${name("merge")} deep or patch: ${merge} has its own way with arrays`,
    help: {
      rule: {
        "append|union": "add an array's items, or those that are new, instead of replacing",
        "PATH=MODE": "replace, append or union for the arrays at PATH and below",
        "unordered": "with sync, a new order of items is no change",
      },
    },
  },
  /** The values of `arrays` that have a path, as `POINTER=MODE`. */
  arraysAt: {
    kind: kind.pointers(/^(?:\/|$)/, "options.types=union", /^=(?:replace|append|union)$/),
    takenBy: [],
    affects: "folding",
    module: () => ["arrays", "steps"],
  },
  itemKey: {
    kind: kind.pointers(/^\//, "/id"),
    takenBy: FOLDING,
    affects: "folding",
    kernel: (o) => o.merge === "sync" && o.output !== "diff" && "lines",
    module: () => ["arrays", "steps"],
    conflict: ({ merge }, name) =>
      (merge === "keep" || merge === "replace") &&
      `needs ${name("merge")} sync, deep or patch: ${merge} does not reach into arrays`,
    help: { rule: { POINTER: "match the items of arrays by the value they have there" } },
  },
  flags: {
    kind: kind.SWITCH,
    takenBy: FOLDING,
    affects: "folding",
    kernel: () => "lines",
    help: { rule: { "": "a bare key means true, not {}" } },
  },
  noExpand: {
    kind: kind.SWITCH,
    takenBy: FOLDING,
    help: { rule: { "": "keep arrays of symbols as data" } },
  },
  expand: {
    kind: { ...kind.SWITCH, initial: true },
    takenBy: ["library"],
    affects: "folding",
    kernel: () => "lines",
  },
  symbols: {
    kind: kind.choice("plain", "prefixed"),
    takenBy: FOLDING,
    affects: "folding",
    kernel: () => "lines",
    help: { rule: { "plain|prefixed": 'store the value :a as "a" (default) or as ":a"' } },
  },

  take: {
    kind: kind.pointers(/^\//, "/object"),
    takenBy: FOLDING,
    affects: "records",
    kernel: envelopeInKernel,
    module: () => "steps",
    conflict: (o, name) =>
      o.merge === "sync" && o.key.length === 0 && hasWildcard(o) &&
      `with * needs ${name("key")} under ${
        name("merge")
      } sync, or each record would erase the last`,
    help: { records: { POINTER: "fold what is there in place of its envelope; * takes each" } },
  },
  key: {
    kind: kind.pointers(/^(?:\.\.)?\//, "/metadata/name"),
    takenBy: FOLDING,
    affects: "records",
    kernel: envelopeInKernel,
    module: () => "steps",
    conflict: ({ key, take, deleteWhen }, name) =>
      key.some((it) => it.startsWith("..")) && take.length + deleteWhen.length === 0 &&
      `can start with .. only with ${name("take")}: without it there is no envelope`,
    help: {
      records: {
        POINTER: "fold each record under the value it has there, or that its envelope has at " +
          "../POINTER; repeat to nest",
      },
    },
  },
  deleteWhen: {
    kind: kind.pointers(/^\//, "/type, with =TEXT after it", /^/),
    takenBy: FOLDING,
    affects: "records",
    kernel: envelopeInKernel,
    module: () => "steps",
    conflict: ({ key }, name) => key.length === 0 && `needs ${name("key")} to name the record`,
    help: { records: { "POINTER=TEXT": "remove the record if the envelope has TEXT there" } },
  },
  ignore: {
    kind: kind.pointers(/^(?:\*\*)?\//, "/metadata/name"),
    takenBy: FOLDING,
    affects: "folding",
    kernel: () => "tapes",
    module: () => "steps",
    help: {
      records: {
        POINTER: "drop this from every record; * is any key or index, and **/name is at any depth",
      },
    },
  },
  only: {
    kind: kind.pointers(/^(?:\/|$)/, "/status/phase"),
    takenBy: FOLDING,
    affects: "folding",
    kernel: () => "tapes",
    module: () => "steps",
    help: { records: { POINTER: "keep only this of every record; * is any key or index" } },
  },
  under: {
    kind: kind.TEXT,
    takenBy: FOLDING,
    affects: "records",
    kernel: () => "tapes",
    module: () => "steps",
    help: { records: { KEY: "each document, an array too, is the data of KEY" } },
  },

  format: {
    kind: { ...kind.choice("instructions", "yaml", "toml", "json5"), initial: undefined },
    takenBy: ["command", "send", "layers"],
    conflict: (o, name) =>
      o.format !== "instructions" &&
      (isLog(o)
        ? `${o.format} cannot go with ${name("scan")}, ${name("logs")} or ${name("after")}`
        : (o.follow || o.resume || o.sender !== undefined) &&
          `${o.format} cannot be followed or resumed`),
    help: {
      layers: {
        "yaml|toml|json5": "the format of all input, whatever its ending",
        instructions: "Ruby and JSON, whatever the ending",
      },
    },
  },
  env: {
    kind: kind.TEXT,
    takenBy: ["command", "layers"],
    conflict: withoutState,
    help: { layers: { PREFIX: "after the files, set a.b from PREFIX_A__B, and so on; needs -E" } },
  },
  set: {
    kind: kind.ASSIGNMENTS,
    takenBy: ["command", "layers"],
    conflict: withoutState,
    help: {
      layers: {
        "PATH=TEXT": "last of all, put a value there, of the kind that the old one has",
        "PATH:=JSON": "the same for a value of any kind",
      },
    },
  },

  scan: {
    kind: kind.SWITCH,
    takenBy: READING,
    affects: "reading",
    kernel: () => "lines",
    module: () => "logs",
    conflict: ({ logs }, name) =>
      logs && `cannot go with ${name("logs")}: it folds hashes as data, not as instructions`,
    help: { input: { "": "fold the hashes and JSON objects in any log, as data" } },
  },
  logs: {
    kind: kind.SWITCH,
    takenBy: READING,
    affects: "reading",
    kernel: () => "lines",
    module: () => "logs",
    help: { input: { "": "take instructions from anywhere in a line; skip other lines" } },
  },
  after: {
    kind: kind.MARKER,
    takenBy: READING,
    affects: "reading",
    kernel: () => "lines",
    module: () => "logs",
    help: { input: { TEXT: "take the arguments that follow TEXT, or scan only there" } },
  },
  encoding: {
    kind: kind.ENCODING,
    takenBy: READING,
    affects: "reading",
    kernel: () => "lines",
    help: { input: { LABEL: "decode the input as windows-1252, shift_jis, ..." } },
  },
  strict: {
    kind: kind.SWITCH,
    takenBy: ["command", "send"],
    help: { input: { "": "stop at the first bad instruction" } },
  },
  maxDepth: {
    kind: kind.limit(10_000_000),
    takenBy: READING,
    affects: "reading",
    kernel: () => "lines",
    help: { limits: { N: "brackets open at once (default 10000000)" } },
  },
  maxBytes: {
    kind: kind.limit(268_435_456),
    takenBy: READING,
    affects: "reading",
    kernel: () => "lines",
    help: { limits: { N: "size (default 268435456)" } },
  },

  output: {
    kind: kind.choice("patches", "ops", "events", "merge-patch", "diff", "tree", "yaml", "origins"),
    takenBy: ["command", "PatchLineStream"],
    affects: "printing",
    kernel: (o) => ["ops", "events", "diff", "tree", "yaml"].includes(o.output) && "lines",
    module: (o) => o.output === "origins" ? ["outputs", "origins"] : "outputs",
    help: {
      output: {
        patches: "one RFC 6902 patch per instruction that changed the tree (default)",
        ops: "one operation per line",
        events: "each patch with its source and line",
        "merge-patch": "one RFC 7396 merge patch per instruction that changed the tree",
        diff: "old and new values, for people",
        tree: "the tree, at the end of input or on a signal",
        yaml: "the tree as YAML",
        origins: "the file and line that each value of the tree came from",
      },
    },
  },
  get: {
    kind: kind.PLACE,
    takenBy: ["command"],
    affects: "printing",
    kernel: () => "lines",
    module: () => "outputs",
    conflict: ({ output }) =>
      ["ops", "events", "merge-patch", "diff"].includes(output) &&
      `goes with --output tree, yaml or origins, not ${output}`,
    help: { output: { PATH: "at the end, print only the value there; a string as its text" } },
  },
  /** Follows from `--get` without an output. */
  rawString: { kind: kind.SWITCH, takenBy: [] },
  invertible: {
    kind: kind.SWITCH,
    takenBy: ["library", "command"],
    affects: "printing",
    kernel: () => "lines",
    conflict: ({ output }, name) =>
      output === "merge-patch" &&
      `cannot go with ${name("output")} merge-patch, which has no tests`,
    help: { output: { "": "test the old value before each replace and remove" } },
  },
  exitCode: {
    kind: kind.SWITCH,
    takenBy: ["command"],
    help: { output: { "": "as diff: 1 if anything changed, and 2 for rejected input" } },
  },
  pretty: {
    kind: kind.SWITCH,
    takenBy: ["command", "tree"],
    conflict: ({ output, get }, name) =>
      output !== "tree" && !(output === "patches" && get !== undefined) &&
      `needs ${name("output")} tree`,
    help: { output: { "": "indent the tree" }, tree: { "": "indented" } },
  },

  from: {
    kind: kind.TEXT,
    takenBy: ["command"],
    help: { state: { FILE: "start from a saved tree or saved patches" } },
  },
  base: {
    kind: kind.TEXT,
    takenBy: ["command"],
    conflict: ({ journal }) =>
      journal !== undefined && "cannot go with --journal, which must hold every change; use --from",
    help: { state: { FILE: "fold FILE first, and print nothing for it" } },
  },
  journal: {
    kind: kind.TEXT,
    takenBy: ["command"],
    conflict: ({ journal }) => journal === "-" && "needs a file, not stdin",
    help: { state: { FILE: "start from the patches in FILE, and append new ones to it" } },
  },
  sender: {
    kind: kind.TEXT,
    takenBy: ["send"],
    help: { send: { ID: "send only what earlier runs with this ID have not" } },
  },
  follow: {
    kind: kind.SWITCH,
    takenBy: ["command", "send", "patches"],
    help: {
      state: { "": "keep reading the last FILE as it grows and is rotated" },
      send: { "": "keep reading as files grow and are rotated" },
      patches: { "": "and go on as it changes" },
    },
  },
  resume: {
    kind: kind.SWITCH,
    takenBy: ["command"],
    conflict: ({ journal }) => !journal && "needs --journal",
    help: {
      state: {
        "":
          "fold only what earlier runs with this journal have not; --follow with --journal implies it",
      },
    },
  },
  compact: {
    kind: kind.SWITCH,
    takenBy: ["command"],
    conflict: ({ journal }) => !journal && "needs --journal",
    help: { state: { "": "keep the journal small; with no input, just shrink it" } },
  },
  stats: {
    kind: kind.SWITCH,
    takenBy: ["command", "send"],
    help: {
      output: { "": "print counts and speed on stderr at the end" },
      send: { "": "print counts and speed on stderr at the end" },
    },
  },

  partitions: {
    kind: kind.count(8, 1024),
    takenBy: ["create"],
    help: { create: { N: "how many parts it has, and so the most workers (default 8)" } },
  },
  replicas: {
    kind: kind.count(1, 5),
    takenBy: ["create"],
    help: {
      create: { N: "on how many servers it is kept (default 1); 3 survive the loss of one" },
    },
  },
  wait: {
    kind: kind.SWITCH,
    takenBy: ["status"],
    help: { status: { "": "first wait until all that was sent is folded" } },
  },
  json: { kind: kind.SWITCH, takenBy: ["status"], help: { status: { "": "as JSON" } } },
  server: {
    kind: kind.list("nats://127.0.0.1:4222"),
    takenBy: CLUSTER,
    help: {
      cluster: {
        URL:
          "nats://HOST:PORT or tls://HOST:PORT (default nats://127.0.0.1:4222), with TOKEN@ or " +
          "USER:PASSWORD@ before the host; repeat for more",
      },
    },
  },
  creds: {
    kind: kind.TEXT,
    takenBy: CLUSTER,
    help: { cluster: { FILE: "log in with a NATS credentials file" } },
  },
  help: {
    kind: { ...kind.SWITCH, letter: "h" },
    takenBy: ["command", ...CLUSTER],
    help: { general: { "": "print this text" } },
  },
  version: {
    kind: { ...kind.SWITCH, letter: "V" },
    takenBy: ["command", ...CLUSTER],
    help: { general: { "": "print the version" } },
  },

  onNotice: { kind: kind.CALLBACK, takenBy: ["library"] },
  onError: { kind: kind.CALLBACK, takenBy: ["streams"] },
  tree: { kind: kind.ANYTHING, takenBy: ["streams"] },
  schema: { kind: kind.ANYTHING, takenBy: ["layers"] },
  lines: { kind: kind.SWITCH, takenBy: ["streams"] },
  source: { kind: kind.ANYTHING, takenBy: ["PatchLineStream"] },
};
