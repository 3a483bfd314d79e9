import { checkServerIdentity, type PeerCertificate } from "node:tls";
import { explain, Failure } from "../../system/failure.ts";
import { type ConnectionOptions, credsAuthenticator } from "./client.ts";

const DEFAULT_PORT = "4222";

export interface Address {
  /** The hosts and ports. Messages name only these, since a URL may hold a secret. */
  shown: string;
  options: ConnectionOptions;
}

/** Each of `lists` is one or more URLs, with commas between them. */
export function addressOf(lists: readonly string[], credentialsFile?: string): Address {
  const urls = lists.flatMap((list) => splitUrls(list)).map(parseUrl);
  const servers = urls.map(({ hostname, port }) => `${hostname}:${port || DEFAULT_PORT}`);
  const options: ConnectionOptions = { servers, ...secretOf(urls) };
  if (urls.some(({ protocol }) => protocol === "tls:")) options.tls = tlsFor(urls);
  if (credentialsFile) options.authenticator = credsAuthenticator(readCredentials(credentialsFile));
  return { shown: servers.join(", "), options };
}

/** A password may have a comma too, and no part of it must be taken for a host and printed. */
function splitUrls(list: string): string[] {
  return list.split(list.includes("@") ? /,\s*(?=\w+:\/\/)/ : /,\s*/);
}

function parseUrl(text: string): URL {
  const url = URL.parse(text.includes("://") ? text : `nats://${text}`);
  const isBare = url?.hostname && url.pathname.length < 2 && !url.search && !url.hash;
  if (isBare && ["nats:", "tls:"].includes(url.protocol)) return url;
  throw new Failure(
    "--server must be nats://HOST:PORT or tls://HOST:PORT, with TOKEN@ or USER:PASSWORD@ before " +
      "the host if need be; write /, ? and # in a secret as %2F, %3F and %23",
  );
}

/** Left to itself, the client takes any IP address for `localhost`. */
function tlsFor(urls: URL[]): object {
  const hosts = urls.map(({ hostname }) => hostname.replace(/^\[|\]$/g, ""));
  return {
    checkServerIdentity(_: string, certificate: PeerCertificate): Error | undefined {
      const complaints = hosts.map((host) => checkServerIdentity(host, certificate));
      return complaints.every(Boolean) ? complaints[0] : undefined;
    },
  };
}

function secretOf(urls: URL[]): ConnectionOptions {
  const url = urls.find(({ username }) => username);
  if (!url) return {};
  const [user, pass] = [unescaped(url.username), unescaped(url.password)];
  return pass ? { user, pass } : { token: user };
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function readCredentials(path: string): Uint8Array {
  try {
    const bytes = Deno.readFileSync(path);
    credsAuthenticator(bytes)("nonce");
    return bytes;
  } catch (error) {
    throw new Failure(`cannot use the credentials in ${path}: ${explain(error)}`);
  }
}
