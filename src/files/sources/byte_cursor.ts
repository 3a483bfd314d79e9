/** Reads through a run of chunks as if it were one. */
export class ByteCursor {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #unread: Uint8Array = new Uint8Array();

  constructor(chunks: AsyncIterator<Uint8Array>) {
    this.#chunks = chunks;
  }

  /** Some of the next bytes, which stay unread. There are none only at the end. */
  async peek(): Promise<Uint8Array> {
    for (let next; this.#unread.length === 0 && !(next = await this.#chunks.next()).done;) {
      this.#unread = next.value;
    }
    return this.#unread;
  }

  /** Passes over bytes that `peek` has shown. */
  skip(count: number): void {
    this.#unread = this.#unread.subarray(count);
  }

  async take(): Promise<number | undefined> {
    const [byte] = await this.peek();
    this.skip(1);
    return byte;
  }

  async skipWhile(test: (byte: number) => boolean): Promise<void> {
    for (let bytes; (bytes = await this.peek()).length > 0;) {
      const stop = bytes.findIndex((byte) => !test(byte));
      this.skip(stop < 0 ? bytes.length : stop);
      if (stop >= 0) return;
    }
  }
}
