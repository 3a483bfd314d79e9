import type { Stream } from "../nats/stream.ts";

const MAX_BYTES = 4 * 2 ** 20;
const MIN_BLOCK = 2 ** 14;
const SHARE_OF_INPUT = 1 / 4;

/**
 * Blank messages that hold room for the workers. A backlog can be dropped only after its patches are
 * stored, so a server that it has filled would otherwise stay full.
 */
export class Reserve {
  readonly #stream: Stream;
  #owed = 0;

  constructor(stream: Stream) {
    this.#stream = stream;
  }

  /** It grows with the input, so that a small tree stays small. */
  async growWith(inputBytes: number): Promise<void> {
    const stream = this.#stream;
    if ((this.#owed += inputBytes * SHARE_OF_INPUT) < MIN_BLOCK) return;
    const size = Math.min(this.#owed, stream.server.pieceSize);
    this.#owed = 0;
    if ((await stream.state()).bytes >= MAX_BYTES) return;
    await stream.server.insist(() => stream.tryToAppend("blank", new Uint8Array(size)));
  }

  release(): Promise<void> {
    return this.#stream.dropAll();
  }
}
