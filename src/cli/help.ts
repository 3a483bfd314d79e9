import { flagHelp } from "../options/help.ts";

export { VERSION } from "../options/help.ts";

const flags = (section: string): string => flagHelp(section, 2, 29);

const HEADING = `populate: fold instructions into one tree, and print its changes as JSON Patches

Usage: deno run [-R] cli.ts [OPTION...] [FILE...]`;

const COMMON = [
  ...["format", "env", "set", "merge", "arrays", "itemKey"],
  ...["key", "ignore", "scan", "output", "get", "pretty"],
];

export const SHORT_HELP = `${HEADING}

FILEs are folded in order: Ruby, JSON, YAML, TOML, JSON5, or folders of them. With none,
it reads stdin. Files need Deno's -R.

${
  ["layers", "rule", "records", "input", "output"].map((it) => flagHelp(it, 2, 29, COMMON)).join(
    "\n",
  )
}

Examples:
  echo 'populate :a => [:b, :c => :d]' | deno run cli.ts
  deno run -R cli.ts defaults.yaml local.toml --set server.port=9090 --get server
  deno run -RE cli.ts defaults.yaml conf.d --env APP --output origins
  deno run -R cli.ts --scan --output tree --pretty production.log

--help lists all options and the exit statuses.
`;

export const HELP = `${HEADING}

With no FILE, or for -, it reads stdin. Files need Deno's -R (--allow-read), and
--journal needs -RW. A quoted FILE with * or ? stands for its matches, oldest first.
A folder stands for its files, by name. YAML, TOML and JSON5 are known by their endings.
JSON can have any layout. Gzip, UTF-16, byte order marks and CRLF are recognised.
A POINTER or PATH is a JSON Pointer such as /servers/0/host, or dotted: servers[0].host.

Layers:
${flags("layers")}

The rule:
${flags("rule")}

Records:
${flags("records")}

Input:
${flags("input")}

Output:
${flags("output")}

State:
${flags("state")}

Limits, for one instruction:
${flags("limits")}

${flags("general")}

For one tree on many machines, see cluster.ts --help.

Examples:
  echo 'populate :a => [:b, :c => :d]' | deno run cli.ts
  deno run -R cli.ts --output tree --pretty options.rb
  deno run -RE cli.ts defaults.yaml conf.d --env APP --set server.port=9090 --get server
  deno run -R cli.ts --scan --after 'Parameters: ' production.log
  kubectl get pods -w -o json | deno run cli.ts --merge sync --key /metadata/name --output diff
  deno run -RW cli.ts --follow --scan --journal state.jsonl --compact 'app.log*'

Exit status:
  0  all input was accepted, or stdout was closed
  1  some input was rejected, or --get found nothing; with --exit-code, something changed
  2  bad usage, a file that cannot be read or written, or out of memory
  129, 130, 143  ended by SIGHUP, SIGINT, SIGTERM
`;
