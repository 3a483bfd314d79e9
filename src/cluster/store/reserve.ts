import type { Stream } from "../nats/stream.ts";

const MAX_BYTES = 4 * 2 ** 20;
const MIN_BLOCK = 2 ** 14;
const SHARE = 1 / 4;
/** A reserve that has its full size is not looked at again for this long. */
const RECHECK_MS = 2000;

/**
 * Blank messages that reserve space for the workers. A backlog can be dropped only after its patches are
 * stored, so a server that it has filled would otherwise stay full.
 */
export class Reserve {
  readonly #stream: Stream;
  #owed = 0;
  #nextLook = 0;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  /** It grows with what is stored beside it, so that a small tree stays small. */
  async growWith(bytes: number): Promise<void> {
    const stream = this.#stream;
    if ((this.#owed += bytes * SHARE) < MIN_BLOCK || performance.now() < this.#nextLook) return;
    const blank = new Uint8Array(Math.min(this.#owed, stream.server.pieceSize));
    this.#owed = 0;
    if ((await stream.state()).bytes >= MAX_BYTES) this.#nextLook = performance.now() + RECHECK_MS;
    else await stream.server.retry(() => stream.tryToAppend("blank", blank));
  }

  release(): Promise<void> {
    return this.#stream.dropAll();
  }
}
