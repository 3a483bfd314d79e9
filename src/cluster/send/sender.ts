import { Reading } from "../../files/reading.ts";
import { expandsSubkeys } from "../../options/settings.ts";
import {
  describeChanges,
  newOptionsNotice,
  storedOptions,
  withNewOptions,
} from "../../options/stored_options.ts";
import type { Pipeline } from "../../pipeline/pipeline.ts";
import type { Environment } from "../../system/environment.ts";
import { ExitStatus } from "../../system/failure.ts";
import type { Reporter } from "../../system/reporter.ts";
import type { Tape } from "../../tape/tape.ts";
import type { SharedTree } from "../store/shared_tree.ts";
import { BatchPublisher } from "./batch_publisher.ts";
import type { Outbox } from "./outbox.ts";
import { Partitioner } from "./partitioner.ts";

/** Reading goes on while a round is under way, until this many bytes wait for the next. */
const MAX_WAITING = 2 * 2 ** 20;

/** `send`: reads as the command does, and has the instructions stored instead of folding them. */
export class Sender extends Reading {
  readonly #partitioner: Partitioner;
  readonly #outbox: Outbox | undefined;
  readonly #publisher: BatchPublisher;
  /** The round that is under way. One that has failed stays, so that nothing overtakes it. */
  #round: Promise<void> | undefined;
  readonly #failure = Promise.withResolvers<never>();
  #finishing: Promise<void> | undefined;

  constructor(
    tree: SharedTree,
    pipeline: Pipeline,
    files: string[],
    outbox: Outbox | undefined,
    reporter: Reporter,
    environment: Environment,
  ) {
    super(pipeline, files, reporter, environment);
    this.#partitioner = new Partitioner(tree.partitions.length, expandsSubkeys(this.settings));
    this.#outbox = outbox;
    this.#publisher = new BatchPublisher(tree, outbox);
    this.meter.countsPatches = false;
  }

  accept(tape: Tape): void {
    this.notices.hasFoundInstruction = true;
    this.meter.accepted++;
    this.#partitioner.add(tape);
  }

  override async throttle(): Promise<void> {
    // After a signal, no more is read.
    if (this.#finishing) await this.#failure.promise;
    if (this.#partitioner.size > MAX_WAITING) await this.#round;
    this.#sendIfIdle();
  }

  override beforeWaiting(): void {
    super.beforeWaiting();
    this.#sendIfIdle();
  }

  async sendSources(): Promise<void> {
    const last = this.#outbox?.last;
    if (last) {
      const changes = describeChanges(withNewOptions(last.options), storedOptions(this.settings));
      if (changes) this.say(newOptionsNotice(changes));
      await (this.#round = this.#publisher.deliver(last.round));
      this.#round = undefined;
    }
    // A round may fail while stdin is silent.
    await Promise.race([this.readSources(this.#outbox, true), this.#failure.promise]);
  }

  /** Waits until all that was read is stored, and returns the exit status. */
  async finish(signalStatus?: number): Promise<number> {
    await (this.#finishing ??= this.#sendRest());
    if (this.hasUnreadSource) return ExitStatus.FAILED;
    return signalStatus ?? (this.meter.rejected > 0 ? ExitStatus.REJECTED : ExitStatus.OK);
  }

  async #sendRest(): Promise<void> {
    await this.#round;
    do await this.#publisher.send(this.#partitioner.take()); while (this.#partitioner.size > 0);
    // An empty round leaves the next run nothing to send again.
    await this.#publisher.send(this.#partitioner.take());
    await this.#publisher.receipts.flush();
    this.reporter.clearStatus();
    this.sumUp();
  }

  #sendIfIdle(): void {
    if (this.#round || this.#finishing) return;
    if (this.#partitioner.size === 0 && !this.#outbox?.isDue) return;
    this.#round = this.#publisher.send(this.#partitioner.take()).then(() => {
      this.#round = undefined;
      // With an outbox, a round may start only where the tracker pauses, so that its bookmarks are right.
      if (!this.#outbox) this.#sendIfIdle();
    });
    this.#round.catch(this.#failure.reject);
  }
}
