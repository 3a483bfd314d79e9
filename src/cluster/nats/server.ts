import { explain } from "../../system/failure.ts";
import type { Address } from "./address.ts";
import {
  connect,
  type JetStreamClient,
  type JetStreamManager,
  jetstreamManager,
  Kvm,
  type NatsConnection,
  PermissionViolationError,
} from "./client.ts";
import {
  connectionFailure,
  hasNoResponders,
  noJetStream,
  requestFailure,
  retryTimeFor,
} from "./errors.ts";
import { Limiter } from "./limiter.ts";

const TIMEOUT_MS = 5000;
const MAX_PAUSE_MS = 500;
/** A message's headers count towards its size. */
const HEADER_ROOM = 1024;
const MAX_PIECE = 2 ** 20;
/** A server cuts off a client for which 64 MiB wait, so only so many messages are asked for at once. */
const DOWNLOADS_AT_ONCE = 16;
/** Subjects that only save time or tell of a mistake, so that a command can do without them. */
const OPTIONAL_SUBJECT = { publish: /^_INBOX\.|^populate\.[^.]+$/, subscription: /^populate\./ };

export function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** The client stops listening to a socket that it gives up, whose last error would end the process. */
function ignoreLateReset(event: ErrorEvent): void {
  if (["ECONNRESET", "EPIPE"].includes(event.error?.code)) event.preventDefault();
}

/** A connection to NATS, which outlasts the loss of a server. */
export class Server {
  readonly connection: NatsConnection;
  readonly manager: JetStreamManager;
  readonly jetstream: JetStreamClient;
  readonly buckets: Kvm;
  /** The most bytes that we put in one message. */
  readonly pieceSize: number;
  /** Called between the attempts at a request. It throws if the tree has been deleted. */
  checkTreeExists: () => Promise<void> = () => Promise.resolve();
  /** Its hosts and ports, for messages. */
  readonly shown: string;
  readonly #downloads = new Limiter(DOWNLOADS_AT_ONCE);

  private constructor(connection: NatsConnection, manager: JetStreamManager, shown: string) {
    this.connection = connection;
    this.manager = manager;
    this.jetstream = manager.jetstream();
    this.buckets = new Kvm(this.jetstream);
    this.pieceSize = Math.min(connection.info!.max_payload, MAX_PIECE) - HEADER_ROOM;
    this.shown = shown;
  }

  static async connect({ options, shown }: Address): Promise<Server> {
    addEventListener("error", ignoreLateReset);
    const connection = await connect({
      ...options,
      name: "populate",
      timeout: TIMEOUT_MS,
      // A machine that has lost power closes no connection.
      pingInterval: TIMEOUT_MS,
      maxReconnectAttempts: -1,
      reconnectTimeWait: MAX_PAUSE_MS,
      noAsyncTraces: true,
    }).catch((error) => Promise.reject(connectionFailure(error, shown)));
    const manager = await jetstreamManager(connection, { checkAPI: false, timeout: TIMEOUT_MS });
    // A leaf node may have no JetStream of its own, and still reach one.
    if (
      !connection.info!.jetstream &&
      await manager.streams.info("populate").catch(hasNoResponders) === true
    ) {
      await connection.close();
      throw noJetStream(shown);
    }
    return new Server(connection, manager, shown);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.connection.close();
  }

  /** Warns of missing permissions that a command can do without. Any other fails its request. */
  async warnOfPermissions(say: (message: string) => void): Promise<void> {
    const named = new Set<string>();
    for await (const status of this.connection.status()) {
      if (status.type !== "error" || !(status.error instanceof PermissionViolationError)) continue;
      const { operation, subject } = status.error;
      if (named.has(operation) || !OPTIONAL_SUBJECT[operation].test(subject)) continue;
      named.add(operation);
      say(`warning: going on without a permission at ${this.shown}: ${explain(status.error)}`);
    }
  }

  /** Sends an empty message to whoever listens, and waits until the server has it. */
  async announce(subject: string): Promise<void> {
    this.connection.publish(subject);
    await Promise.race([this.connection.flush().catch(() => {}), pause(MAX_PAUSE_MS)]);
  }

  /** As `retry`, for a request whose answer can be large. */
  download<T>(request: () => Promise<T>): Promise<T> {
    return this.retry(() => this.#downloads.run(request));
  }

  /**
   * Makes a request again for as long as its error may pass. One that timed out may still have had
   * its effect, so it must be safe to repeat. Time in which the process stood still does not count.
   */
  async retry<T>(request: () => Promise<T>): Promise<T> {
    for (let waited = 0, delay = 2;; delay = Math.min(delay * 2, MAX_PAUSE_MS)) {
      const start = performance.now();
      try {
        return await request();
      } catch (error) {
        if (waited >= retryTimeFor(error)) throw requestFailure(error, this.shown);
      }
      await pause(delay);
      if (delay === MAX_PAUSE_MS) await this.checkTreeExists();
      waited += Math.min(performance.now() - start, 2 * TIMEOUT_MS);
    }
  }
}
