import { quoted } from "../../printable.ts";
import { Failure } from "../../system/failure.ts";
import type { Server } from "../nats/server.ts";
import { Stream } from "../nats/stream.ts";
import { type Definition, readDefinition, tryToReadDefinition } from "./definition.ts";
import { prefixOf } from "./names.ts";
import { Receipts } from "./receipts.ts";

const DELETION_POLL_MS = 5000;

export function noSuchTree(name: string): Failure {
  return new Failure(`there is no tree ${quoted(name)} on this server; \`create\` makes one`);
}

/** A tree on a server, and the streams that it has there. */
export class SharedTree {
  readonly server: Server;
  readonly definition: Definition;
  /** Their numbers, from 0. */
  readonly partitions: readonly number[];
  readonly prefix: string;

  constructor(server: Server, definition: Definition) {
    this.server = server;
    this.definition = definition;
    this.partitions = Array.from({ length: definition.partitions }, (_, i) => i);
    this.prefix = `${prefixOf(definition.name)}-${definition.id}-`;
  }

  static async open(server: Server, name: string): Promise<SharedTree> {
    const definition = await readDefinition(server, name);
    if (!definition) throw noSuchTree(name);
    // A deleted stream gives no answer, just like one without a leader, so retries check the tree.
    server.checkTreeExists = async () => {
      const now = await tryToReadDefinition(server, name).catch(() => definition);
      if (now?.id !== definition.id) throw new Failure(`the tree ${quoted(name)} has been deleted`);
    };
    return new SharedTree(server, definition);
  }

  /** Waits for `work`, but fails once the tree is deleted. Idle work would never find that out. */
  async whileItExists<T>(work: Promise<T>): Promise<T> {
    const deleted = Promise.withResolvers<never>();
    const timer = setInterval(
      () => this.server.checkTreeExists().catch(deleted.reject),
      DELETION_POLL_MS,
    );
    try {
      return await Promise.race([work, deleted.promise]);
    } finally {
      clearInterval(timer);
    }
  }

  input(partition: number): Stream {
    return this.#stream(`in-${partition}`);
  }

  output(partition: number): Stream {
    return this.#stream(`out-${partition}`);
  }

  get pieces(): Stream {
    return this.#stream("pieces");
  }

  get reserve(): Stream {
    return this.#stream("reserve");
  }

  outbox(sender: string): Stream {
    return this.#stream(`sender-${sender}`);
  }

  receiptsFor({ name }: Stream): Receipts {
    return new Receipts(this.pieces, name.slice(this.prefix.length));
  }

  /** On this subject, a sender tells the workers that the server has refused it as full. */
  get fullSubject(): string {
    return `populate.${this.prefix}full`;
  }

  get leaseBucket(): string {
    return `${this.prefix}leases`;
  }

  #stream(role: string): Stream {
    return new Stream(this.server, this.prefix + role, this.definition.replicas);
  }
}
