import { DEFAULTS } from "../options/settings.ts";

export const VERSION = "0.3.0";

export const HELP =
  `populate: fold instructions into one tree, and print its changes as JSON Patches

Usage: deno run [-R] cli.ts [OPTION...] [FILE...]

With no FILE, or for -, it reads stdin. Files need Deno's -R (--allow-read), and
--journal needs -RW. A quoted FILE with * or ? stands for its matches, oldest first.
JSON can have any layout. Gzip, UTF-16, byte order marks and CRLF are recognised.

The rule:
  --merge deep|keep|replace  when a key has a value: merge and let the new one win
                             (default), merge and keep the old one, or overwrite
  --merge patch              as deep, but null removes its key (RFC 7396)
  --merge sync               each instruction is the whole new state
  --arrays append|union      add an array's items, or those that are new, instead of replacing
  --arrays unordered         with sync, a new order of items is no change
  --item-key POINTER         match the items of arrays by the value they have there
  --flags                    a bare key means true, not {}
  --no-expand                keep arrays of symbols as data
  --symbols plain|prefixed   store the value :a as "a" (default) or as ":a"

Records:
  --take POINTER             fold what is there in place of its envelope; * takes each
  --key POINTER              fold each record under the value it has there, or that its
                             envelope has at ../POINTER; repeat to nest
  --delete-when POINTER=TEXT remove the record if the envelope has TEXT there
  --ignore POINTER           drop this from every record; * is any key or index, and
                             **/name is at any depth
  --under KEY                each document, an array too, is the data of KEY

Input:
  --scan                     fold the hashes and JSON objects in any log, as data
  --logs                     take instructions from anywhere in a line; skip other lines
  --after TEXT               take the arguments that follow TEXT, or scan only there
  --encoding LABEL           decode the input as windows-1252, shift_jis, ...
  --strict                   stop at the first bad instruction

Output:
  --output patches           one RFC 6902 patch per instruction that changed the tree (default)
  --output ops               one operation per line
  --output events            each patch with its source and line
  --output diff              old and new values, for people
  --output tree              the tree, at the end of input or on a signal
  --invertible               test the old value before each replace and remove
  --exit-code                as diff: 1 if anything changed, and 2 for rejected input
  --pretty                   indent the tree
  --stats                    print counts and speed on stderr at the end

State:
  --from FILE                start from a saved tree or saved patches
  --base FILE                fold FILE first, and print nothing for it
  --journal FILE             start from the patches in FILE, and append new ones to it
  --follow                   keep reading the last FILE as it grows and is rotated
  --resume                   fold only what earlier runs with this journal have not;
                             --follow with --journal implies it
  --compact                  keep the journal small; with no input, just shrink it

Limits, for one instruction:
  --max-depth N              brackets open at once (default ${DEFAULTS.maxDepth})
  --max-bytes N              size (default ${DEFAULTS.maxBytes})

  -h, --help                 print this text
  -V, --version              print the version

For one tree on many machines, see cluster.ts --help.

Examples:
  echo 'populate :a => [:b, :c => :d]' | deno run cli.ts
  deno run -R cli.ts --output tree --pretty options.rb
  deno run -R cli.ts --scan --after 'Parameters: ' production.log
  kubectl get pods -w -o json | deno run cli.ts --merge sync --key /metadata/name --output diff
  deno run -RW cli.ts --follow --scan --journal state.jsonl --compact 'app.log*'

Exit status:
  0  all input was accepted, or stdout was closed
  1  some input was rejected; with --exit-code, something changed
  2  bad usage, a file that cannot be read or written, or out of memory
  129, 130, 143  ended by SIGHUP, SIGINT, SIGTERM
`;
