export const HELP = `populate on a cluster: one tree, folded by many workers, on NATS JetStream

Usage: deno run --allow-net [-R] cluster.ts COMMAND NAME [OPTION...]

  create NAME          make the tree, with the rule and records flags of cli.ts --help
    --partitions N       how many parts it has, and so the most workers (default 8)
    --replicas N         on how many servers it is kept (default 1); 3 survive the loss of one
  send NAME [FILE...]  store instructions, read with the input and limits flags of cli.ts
    --sender ID          send only what earlier runs with this ID have not
    --follow             keep reading as files grow and are rotated
    --stats              print counts and speed on stderr at the end
  work NAME            fold a share of the partitions until a signal; start any number
  patches NAME         print patches that lead from {} to the tree
    --follow             and go on as it changes
  tree NAME [POINTER]  print the tree, or a part of it
    --pretty             indented
  status NAME          print each partition's worker, and how many batches it is behind
    --wait               first wait until all that was sent is folded
    --json               as JSON
  delete NAME          remove all that belongs to the tree

For every command:
  --server URL         nats://HOST:PORT or tls://HOST:PORT (default nats://127.0.0.1:4222),
                       with TOKEN@ or USER:PASSWORD@ before the host; repeat for more
  --creds FILE         log in with a NATS credentials file
  -h, --help           print this text
  -V, --version        print the version

Example:
  nats-server -js &
  deno run -N cluster.ts create pods --merge sync --key /metadata/name
  deno run -N cluster.ts work pods &
  kubectl get pods -w -o json | deno run -N cluster.ts send pods

Exit status:
  0  done; for send, the server has stored it all
  1  some input was rejected, or POINTER names nothing
  2  bad usage, an unreadable file, or a server that is away, full or without JetStream
  129, 130, 143  ended by SIGHUP, SIGINT, SIGTERM
`;
