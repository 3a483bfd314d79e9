import { flagHelp } from "../options/help.ts";

const flags = (verb: string): string => flagHelp(verb, 4, 25);

export const HELP = `populate on a cluster: one tree, folded by many workers, on NATS JetStream

Usage: deno run --allow-net [-R] cluster.ts COMMAND NAME [OPTION...]

  create NAME          make the tree, with the rule and records flags of cli.ts --help
${flags("create")}
  send NAME [FILE...]  store instructions, read with the input and limits flags of cli.ts
${flags("send")}
  work NAME            fold a share of the partitions until a signal; start any number
  patches NAME         print patches that lead from {} to the tree
${flags("patches")}
  tree NAME [POINTER]  print the tree, or a part of it
${flags("tree")}
  status NAME          print each partition's worker, and how many batches it is behind
${flags("status")}
  delete NAME          remove all that belongs to the tree

For every command:
${flagHelp("cluster", 2, 23)}
${flagHelp("general", 2, 23)}

Example:
  nats-server -js &
  deno run -N cluster.ts create pods --merge sync --key /metadata/name
  deno run -N cluster.ts work pods &
  kubectl get pods -w -o json | deno run -N cluster.ts send pods

Exit status:
  0  done; for send, the server has stored it all
  1  some input was rejected, or POINTER names nothing
  2  bad usage, an unreadable file, or a server that is away, full, without JetStream or
     has lost data
  129, 130, 143  ended by SIGHUP, SIGINT, SIGTERM
`;
