import { headers, type StoredMsg, type StreamState } from "./client.ts";
import { Code, hasCode, Lagging } from "./errors.ts";
import type { Server } from "./server.ts";

/**
 * A JetStream stream. Messages are fetched by their sequence numbers, so that the server keeps no
 * state for a reader. Any replica may answer, and so "not there" only ever means "not yet".
 */
export class Stream {
  readonly server: Server;
  readonly name: string;
  /** For plain messages about the stream. Its own have their kind after this. */
  readonly subject: string;

  constructor(server: Server, name: string) {
    this.server = server;
    this.name = name;
    this.subject = `populate.${name}`;
  }

  async create(replicas: number): Promise<void> {
    const { server, name } = this;
    const subjects = [`${this.subject}.>`];
    await server.insist(() =>
      server.manager.streams.add({ name, subjects, num_replicas: replicas, allow_direct: true })
    );
  }

  /** One attempt, which gives the sequence number. With `after`, that must be the stream's last. */
  async tryToAppend(
    kind: string,
    data: Uint8Array,
    fields: Record<string, string> = {},
    after?: number,
  ): Promise<number> {
    const options = { headers: headers(), expect: { lastSequence: after } };
    for (const [name, value] of Object.entries(fields)) options.headers.set(name, value);
    return (await this.server.jetstream.publish(`${this.subject}.${kind}`, data, options)).seq;
  }

  kindOf(message: StoredMsg): string {
    return message.subject.slice(this.subject.length + 1);
  }

  get(seq: number): Promise<StoredMsg | null> {
    return this.server.insist(() => this.server.manager.direct.getMessage(this.name, { seq }));
  }

  /**
   * The message at `seq`, or the first that is left if that has been dropped. If one `isKnown` to be
   * there, this waits for it.
   */
  next(seq: number, isKnown: boolean): Promise<StoredMsg | null> {
    return this.server.insist(async () => {
      const message = await this.#tryToFind(seq, ">");
      // A replica that was killed may have holes. Only the leader knows what was dropped.
      const isWrong = message
        ? message.seq > seq && message.seq > (await this.state()).first_seq
        : isKnown;
      if (isWrong) throw new Lagging(`message ${seq} of ${this.name}`);
      return message;
    });
  }

  /** As the stream's leader sees it. */
  async state(): Promise<StreamState> {
    return (await this.server.insist(() => this.server.manager.streams.info(this.name))).state;
  }

  async dropBefore(seq: number): Promise<void> {
    // For 0 and 1, the server would drop everything.
    if (seq > 1) {
      await this.server.insist(() => this.server.manager.streams.purge(this.name, { seq }));
    }
  }

  async dropAll(): Promise<void> {
    await this.server.insist(() => this.server.manager.streams.purge(this.name));
  }

  /** One by one, since NATS 2.9 goes on counting what a purge by subject has freed. */
  async dropKind(pattern: string): Promise<void> {
    const { server, name, subject } = this;
    for (let seq = 1;; seq++) {
      const message = await server.insist(() => this.#tryToFind(seq, `${subject}.${pattern}`));
      if (!message) return;
      seq = message.seq;
      await server.insist(() =>
        server.manager.streams.deleteMessage(name, seq, false)
          .catch((error) =>
            hasCode(error, Code.NO_SEQUENCE, Code.NOT_DELETED) || Promise.reject(error)
          )
      );
    }
  }

  #tryToFind(seq: number, subject: string): Promise<StoredMsg | null> {
    return this.server.manager.direct.getMessage(this.name, { seq, next_by_subj: subject });
  }
}
