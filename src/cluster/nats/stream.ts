import { headers, type StoredMsg, type StreamState } from "./client.ts";
import { Code, hasCode } from "./errors.ts";
import type { Server } from "./server.ts";

const DELETES_AT_ONCE = 32;
/** A request goes to a random replica, so it takes a few to reach each. */
const TRIES_PER_REPLICA = 3;

/**
 * A JetStream stream. Messages are fetched by their sequence numbers, so that the server keeps no
 * state for a reader. A number without a message proves nothing: the message may have been dropped,
 * lost or refused, and after a crash of the server a dropped or refused one can come back.
 */
export class Stream {
  readonly server: Server;
  readonly name: string;
  /** For plain messages about the stream. Its own have their kind after this. */
  readonly subject: string;
  readonly #replicas: number;
  #droppedBefore = 0;

  constructor(server: Server, name: string, replicas: number) {
    this.server = server;
    this.name = name;
    this.subject = `populate.${name}`;
    this.#replicas = replicas;
  }

  async create(): Promise<void> {
    const { server, name } = this;
    const subjects = [`${this.subject}.>`];
    const config = { name, subjects, num_replicas: this.#replicas, allow_direct: true };
    await server.retry(() => server.manager.streams.add(config));
  }

  /** An account that has all the streams it may have refuses to create even one that exists. */
  async createIfMissing(): Promise<void> {
    const { server, name } = this;
    const info = await server.retry(() =>
      server.manager.streams.info(name).catch(ignoring(Code.NO_STREAM))
    );
    if (!info) await this.create();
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

  /** The first message of a kind from `seq` on, as any one replica has it. */
  find(seq: number, kind = ">"): Promise<StoredMsg | null> {
    return this.#get({ seq, next_by_subj: `${this.subject}.${kind}` });
  }

  findLast(kind: string): Promise<StoredMsg | null> {
    return this.#get({ last_by_subj: `${this.subject}.${kind}` });
  }

  /**
   * The first message from `seq` on. A replica may lag or be damaged, so the leader and the others
   * are asked too if a number is passed over, or if there is no message though one `isExpected`.
   */
  async next(seq: number, isExpected: boolean): Promise<StoredMsg | null> {
    let first = await this.find(seq);
    if (!first && !isExpected) return null;
    const tries = (this.#replicas - 1) * TRIES_PER_REPLICA;
    for (let i = 0; i < tries && first?.seq !== seq; i++) {
      const other = await (i === 0 ? this.#findOnLeader(seq) : this.find(seq));
      if (other && other.seq < (first?.seq ?? Infinity)) first = other;
    }
    return first;
  }

  /** As the stream's leader sees it. */
  async state(): Promise<StreamState> {
    return (await this.server.retry(() => this.server.manager.streams.info(this.name))).state;
  }

  /**
   * The message at `seq` must exist. Before NATS 2.9.18, a replica that restarts takes a purge up
   * to a number for a purge of all, and any server of a cluster may be that old. So replicated
   * messages are deleted one by one.
   */
  async dropBefore(seq: number): Promise<void> {
    // For 0 and 1, a purge would drop everything.
    if (seq <= Math.max(this.#droppedBefore, 1)) return;
    if (this.#replicas > 1) {
      await this.dropRange(this.#droppedBefore || (await this.state()).first_seq, seq);
    } else {
      await this.server.retry(() => this.server.manager.streams.purge(this.name, { seq }));
    }
    this.#droppedBefore = seq;
  }

  async dropRange(start: number, end: number): Promise<void> {
    for (let seq = start; seq < end; seq += DELETES_AT_ONCE) {
      const length = Math.min(end - seq, DELETES_AT_ONCE);
      await Promise.all(Array.from({ length }, (_, i) => this.drop(seq + i)));
    }
  }

  async drop(seq: number): Promise<void> {
    const { server, name } = this;
    await server.retry(() =>
      server.manager.streams.deleteMessage(name, seq, false)
        .catch(ignoring(Code.NO_SEQUENCE, Code.NOT_DELETED))
    );
  }

  async dropAll(): Promise<void> {
    await this.server.retry(() => this.server.manager.streams.purge(this.name));
  }

  /** One by one, since NATS 2.9 goes on counting what a purge by subject has freed. */
  async dropKind(kind: string): Promise<void> {
    for await (const { seq } of this.messagesOf(kind)) await this.drop(seq);
  }

  async *messagesOf(kind: string): AsyncGenerator<StoredMsg> {
    for (let seq = 1, message; (message = await this.find(seq, kind)); seq = message.seq + 1) {
      yield message;
    }
  }

  #get(query: { seq: number; next_by_subj: string } | { last_by_subj: string }) {
    return this.server.download(() => this.server.manager.direct.getMessage(this.name, query));
  }

  #findOnLeader(seq: number): Promise<StoredMsg | null> {
    const query = { seq, next_by_subj: `${this.subject}.>` };
    return this.server.download(() => this.server.manager.streams.getMessage(this.name, query));
  }
}

function ignoring(...codes: number[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
  };
}
