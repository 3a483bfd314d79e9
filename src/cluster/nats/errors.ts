/** What the client's errors mean for us: how long to try again, and what to say in the end. */

import { explain, Failure } from "../../system/failure.ts";
import {
  AuthorizationError,
  ClosedConnectionError,
  JetStreamApiError,
  PermissionViolationError,
  RequestError,
  TimeoutError,
} from "./client.ts";

/** From the server's `errors.json`. */
export const Code = {
  ACCOUNT_FULL: 10002,
  NO_PEERS: 10005,
  SERVER_FULL: 10023,
  NOT_ENABLED_FOR_ACCOUNT: 10039,
  NO_SEQUENCE: 10043,
  NO_STORAGE: 10047,
  NOT_DELETED: 10057,
  NAME_IN_USE: 10058,
  NO_STREAM: 10059,
  WRONG_LAST_SEQUENCE: 10071,
  NOT_CLUSTERED: 10074,
  STREAM_OFFLINE: 10118,
  WRITE_UNDER_WAY: 10164,
  TOO_MANY_REQUESTS: 10167,
} as const;

/** How long a request is retried. An election takes about ten seconds, and another may follow. */
const RETRY_TIME_MS = 45_000;
const TEMPORARY = [
  Code.NO_STREAM,
  Code.STREAM_OFFLINE,
  // Servers that have just started take a while to learn of each other.
  Code.NO_PEERS,
  // Only servers after 2.9 give these two.
  Code.WRITE_UNDER_WAY,
  Code.TOO_MANY_REQUESTS,
];

/** The server is not yet in the state that it is known to reach. */
export class Lagging extends Error {}

/** The server, or the account on it, has no room for a write. */
export class Full extends Failure {
  constructor(server: string, advice = "Give it more room, or start a worker if none runs") {
    super(`the server at ${server} is full; nothing that it has stored is lost. ${advice}`);
  }
}

/** For `catch`, after a write that may be left out. */
export function unlessFull(error: unknown): undefined {
  if (!(error instanceof Full)) throw error;
}

export function hasCode(error: unknown, ...codes: number[]): boolean {
  if (error instanceof JetStreamApiError) return codes.includes(error.code);
  return error instanceof Error && hasCode(error.cause, ...codes);
}

/** The server's number, if it has refused a write for naming another. Any other error is thrown. */
export function lastSequenceIn(error: unknown): number {
  const number = hasCode(error, Code.WRONG_LAST_SEQUENCE) && /\d+$/.exec((error as Error).message);
  if (!number) throw error;
  return Number(number[0]);
}

function isFull(error: unknown): boolean {
  return hasCode(error, Code.ACCOUNT_FULL, Code.SERVER_FULL, Code.NO_STORAGE);
}

function isForbidden(error: unknown): boolean {
  return error instanceof PermissionViolationError ||
    (error instanceof Error && isForbidden(error.cause));
}

export function hasNoResponders(error: unknown): boolean {
  return error instanceof RequestError
    ? error.isNoResponders()
    : error instanceof Error && hasNoResponders(error.cause);
}

/** Whether nobody answered, which is how a stream without a leader looks. */
function isSilence(error: unknown): boolean {
  return error instanceof TimeoutError || error instanceof RequestError ||
    (error instanceof Error && isSilence(error.cause));
}

export function retryTimeFor(error: unknown): number {
  if (isFull(error) || isForbidden(error) || hasCode(error, Code.NOT_ENABLED_FOR_ACCOUNT)) return 0;
  const isTemporary = isSilence(error) || error instanceof Lagging ||
    hasCode(error, ...TEMPORARY) ||
    (error instanceof JetStreamApiError && error.status === 503);
  return isTemporary ? RETRY_TIME_MS : 0;
}

export function noJetStream(server: string): Failure {
  return new Failure(
    `the server at ${server} has no JetStream; start it with -js, and enable that for the account`,
  );
}

export function connectionFailure(error: unknown, server: string): Failure {
  if (error instanceof AuthorizationError) {
    return new Failure(
      `the server at ${server} refused the login; check the token, password or --creds`,
    );
  }
  const reason = error instanceof TimeoutError || !error
    ? "no NATS server answered"
    : explain(error, "--allow-net (-N)");
  return new Failure(`cannot connect to ${server}: ${reason}`);
}

/** Errors that are not the client's pass as they are. */
export function requestFailure(error: unknown, server: string): unknown {
  if (hasCode(error, Code.NOT_ENABLED_FOR_ACCOUNT)) return noJetStream(server);
  if (isFull(error)) return new Full(server);
  if (hasCode(error, Code.NO_PEERS, Code.NOT_CLUSTERED)) {
    return new Failure(`there are too few servers with room at ${server} for that many replicas`);
  }
  if (error instanceof JetStreamApiError || isForbidden(error)) {
    return new Failure(`the server at ${server} refused a request: ${explain(error)}`);
  }
  if (error instanceof Lagging) {
    return new Failure(`the server at ${server} has lost ${error.message}`);
  }
  return isSilence(error) || error instanceof ClosedConnectionError
    ? new Failure(`JetStream at ${server} does not answer; most of its servers must be up`)
    : error;
}
