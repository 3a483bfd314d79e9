import { deepStrictEqual, doesNotMatch, match, ok, strictEqual } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { nkeys } from "@nats-io/transport-node";
import { JetStreamApiError } from "../../src/cluster/nats/client.ts";
import { retryTimeFor } from "../../src/cluster/nats/errors.ts";
import { clusterTest, DONE, noise, numbered } from "../support/cluster.js";
import { slow } from "../support/effort.js";
import { freePort } from "../support/nats_servers.js";
import { ROOT } from "../support/process.js";

function as(cluster, url, ...flags) {
  cluster.address = [
    "--server",
    url.replace("HOST", `127.0.0.1:${cluster.servers[0].port}`),
    ...flags,
  ];
  return cluster;
}

/** One line, which has no secret. */
function isRefusal({ code, stdout, stderr }, message) {
  match(stderr, message);
  match(stderr, /^populate: .*\n$/);
  doesNotMatch(stderr, /sec|ret/);
  deepStrictEqual([code, stdout], [2, ""]);
}

clusterTest("a password is taken from the URL, and never printed", async (cluster) => {
  const nobody = `nats://127.0.0.1:${freePort()}`;
  await as(cluster, `${nobody},nats://me:sec,%2F%40ret@HOST`).create("t");
  for (const url of ["nats://me:sec,ret@HOST", "me:secret@HOST", "secret@HOST", "HOST"]) {
    isRefusal(await as(cluster, url).call(["tree", "t"]), /at 127.0.0.1:\d+ refused the login/);
  }
  const away = as(cluster, nobody.replace("//", "//me:secret@"));
  isRefusal(await away.call(["tree", "t"]), /cannot connect to 127.0.0.1:\d+: connection refused/);
}, { config: 'authorization { user: me, password: "sec,/@ret" }' });

clusterTest("so is a token", async (cluster) => {
  await as(cluster, "nats://secret@HOST").create("t");
  // The server hangs up, which the client sometimes learns late.
  const calls = Array.from({ length: 100 }, () => as(cluster, "secret2@HOST").call(["tree", "t"]));
  for (const result of await Promise.all(calls)) isRefusal(result, /refused the login/);
}, { config: "authorization { token: secret }" });

clusterTest("a server without JetStream is named as such", async (cluster) => {
  for (const verb of ["create", "work", "send"]) {
    isRefusal(await cluster.call([verb, "t"]), /has no JetStream; start it with -js/);
  }
}, { jetstream: false });

clusterTest("so is an account without it, and a user who may not write", async (cluster) => {
  isRefusal(await as(cluster, "plain:secret@HOST").call(["create", "t"]), /has no JetStream/);
  await as(cluster, "admin:secret@HOST").create("t");
  isRefusal(
    await as(cluster, "reader:secret@HOST").call(["send", "t"], ":a"),
    /Permissions Violation/,
  );
}, {
  config: `accounts {
    A { users: [{ user: plain, password: secret }] }
    B { jetstream: enabled, users: [
      { user: admin, password: secret }
      { user: reader, password: secret, permissions: { publish: { deny: "populate.>" } } }
    ] }
  }`,
});

clusterTest("without the permission, it says which", async (cluster, box) => {
  const args = ["run", "--quiet", `${ROOT}cluster.ts`, "tree", "t", ...cluster.address];
  isRefusal(await box.spawn(Deno.execPath(), args).finish(), /run Deno with --allow-net/);
});

function jwt(issuer, subject, nats) {
  const part = (bytes) => Buffer.from(bytes).toString("base64url");
  const claims = {
    iss: issuer.getPublicKey(),
    sub: subject.getPublicKey(),
    iat: 1,
    nats: { ...nats, version: 2 },
  };
  const signed = [{ typ: "JWT", alg: "ed25519-nkey" }, claims].map((it) => part(JSON.stringify(it)))
    .join(".");
  return `${signed}.${part(issuer.sign(Buffer.from(signed)))}`;
}

function credentials(account) {
  const user = nkeys.createUser();
  const block = (name, text) => `-----BEGIN ${name}-----\n${text}\n------END ${name}------\n`;
  return block(
    "NATS USER JWT",
    jwt(account, user, { type: "user", subs: -1, data: -1, payload: -1 }),
  ) +
    block("USER NKEY SEED", Buffer.from(user.getSeed()));
}

clusterTest("a credentials file logs in", async (cluster, box) => {
  const [operator, system, account] = [
    nkeys.createOperator(),
    nkeys.createAccount(),
    nkeys.createAccount(),
  ];
  const unlimited = (names) => Object.fromEntries(names.split(" ").map((name) => [name, -1]));
  const limits = unlimited("subs data payload conn mem_storage disk_storage streams consumer");
  cluster.servers[0].config = `
    operator: ${jwt(operator, operator, { type: "operator" })}
    system_account: ${system.getPublicKey()}
    resolver: MEMORY
    resolver_preload {
      ${system.getPublicKey()}: ${jwt(operator, system, { type: "account" })}
      ${account.getPublicKey()}: ${jwt(operator, account, { type: "account", limits })}
    }`;
  await cluster.servers[0].start();
  const withFile = (
    text,
  ) => (box.write("creds", text), as(cluster, "HOST", "--creds", `${box.folder}/creds`));
  await withFile(credentials(account)).create("t");
  await cluster.ok(["send", "t"], ":a");
  isRefusal(
    await withFile(credentials(nkeys.createAccount())).call(["tree", "t"]),
    /refused the login/,
  );
  isRefusal(await withFile("secret").call(["tree", "t"]), /cannot use the credentials in creds/);
}, { startsItself: true });

slow(clusterTest)("TLS is checked, and never given up", async (cluster, box) => {
  const [server] = cluster.servers;
  await server.start();
  const run = (args, deno) => cluster.start(args, { deno }).finish(":a");
  as(cluster, "tls://HOST");
  isRefusal(await run(["create", "t"]), /cannot connect to .*tls/i);
  await server.kill();

  const key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1";
  const made = await box.shell(`set -e
    openssl req -x509 ${key} -subj /CN=ca -keyout ca.key -out ca.pem
    openssl req -x509 ${key} -subj /CN=server -keyout key.pem -out cert.pem -CA ca.pem -CAkey ca.key \\
      -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE`);
  strictEqual(made.code, 0, made.stderr);
  server.config = `tls { cert_file: "${box.folder}/cert.pem", key_file: "${box.folder}/key.pem" }`;
  await server.start();
  isRefusal(await run(["create", "t"]), /cannot connect to .*(certificate|issuer)/i);
  const trusting = ["--cert", "ca.pem"];
  deepStrictEqual(await run(["create", "t"], trusting), DONE);
  cluster.start(["work", "t"], { deno: trusting });
  deepStrictEqual(await run(["send", "t"], trusting), DONE);
  await run(["status", "t", "--wait"], trusting);
  deepStrictEqual(await run(["tree", "t"], trusting), { ...DONE, stdout: '{"a":{}}\n' });
}, { startsItself: true, needs: ["openssl"] });

slow(clusterTest)(
  "a full server is an error, and workers then fold all that it took",
  async (cluster, box) => {
    await cluster.create("t", "--partitions", "2");
    const filler = `{"filler":"${noise(40_000)}"}\n`;
    const input = numbered(0, 700, 700).replaceAll("\n", `\n${filler}`);
    box.write("log", input);
    const send = () => cluster.call(["send", "t", "--sender", "web", `${box.folder}/log`]);
    isRefusal(await send(), /is full; nothing that it has stored is lost/);
    ok((await cluster.status("t")).partitions.every(({ behind }) => behind > 0));
    cluster.work("t");
    await cluster.folded("t");
    for (let tries = 0; (await send()).code !== 0; await cluster.folded("t")) ok(++tries < 5);
    await cluster.matchesCommand("t", [], input);
  },
  { jetstream: "max_file_store: 16MB" },
);

Deno.test("what a later server says when it is only busy is no reason to give up", () => {
  const patience = (code, err_code, description) =>
    retryTimeFor(new JetStreamApiError({ code, err_code, description }));
  ok(patience(400, 10164, "wrong last sequence") > 0);
  ok(patience(429, 10167, "too many requests") > 0);
  strictEqual(patience(400, 10071, "wrong last sequence: 7"), 0);
});
