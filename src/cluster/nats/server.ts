import type { Address } from "./address.ts";
import {
  connect,
  type JetStreamClient,
  type JetStreamManager,
  jetstreamManager,
  Kvm,
  type NatsConnection,
} from "./client.ts";
import { connectionFailure, isFull, noJetStream, patienceWith, requestFailure } from "./errors.ts";

const TIMEOUT_MS = 5000;
const ROOM_PATIENCE_MS = 10_000;
const MAX_PAUSE_MS = 500;
/** A message's headers count towards its size. */
const HEADER_ROOM = 1024;
const MAX_PIECE = 2 ** 20;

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
  /** Called between attempts. It throws if there is no point in another. */
  checkPurpose: () => Promise<void> = () => Promise.resolve();
  /** For someone who frees room by going on. It is called when the server is full. */
  makeRoom: (() => Promise<void>) | undefined;
  hasBeenFull = false;
  readonly #shown: string;

  private constructor(connection: NatsConnection, manager: JetStreamManager, shown: string) {
    this.connection = connection;
    this.manager = manager;
    this.jetstream = manager.jetstream();
    this.buckets = new Kvm(this.jetstream);
    this.pieceSize = Math.min(connection.info!.max_payload, MAX_PIECE) - HEADER_ROOM;
    this.#shown = shown;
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
    if (!connection.info!.jetstream) {
      await connection.close();
      throw noJetStream(shown);
    }
    const manager = await jetstreamManager(connection, { checkAPI: false, timeout: TIMEOUT_MS });
    return new Server(connection, manager, shown);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.connection.close();
  }

  /**
   * Makes a request again for as long as its error may pass. One that timed out may still have had
   * its effect, so it must be safe to repeat. Time in which the process stood still does not count.
   */
  async insist<T>(request: () => Promise<T>): Promise<T> {
    for (let waited = 0, delay = 2;; delay = Math.min(delay * 2, MAX_PAUSE_MS)) {
      const start = performance.now();
      try {
        return await request();
      } catch (error) {
        const makeRoom = isFull(error) ? this.makeRoom : undefined;
        const patience = makeRoom ? ROOM_PATIENCE_MS : patienceWith(error);
        if (waited >= patience) throw requestFailure(error, this.#shown);
        this.hasBeenFull ||= isFull(error);
        await makeRoom?.();
      }
      await pause(delay);
      if (delay === MAX_PAUSE_MS) await this.checkPurpose();
      waited += Math.min(performance.now() - start, 2 * TIMEOUT_MS);
    }
  }
}
