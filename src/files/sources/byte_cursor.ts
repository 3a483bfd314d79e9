/** Reads a series of chunks as one sequence of bytes. */
export class ByteCursor {
  readonly #chunks: AsyncIterator<Uint8Array>;
  #unread: Uint8Array = new Uint8Array();

  constructor(chunks: AsyncIterator<Uint8Array>) {
    this.#chunks = chunks;
  }

  /** Returns some of the next bytes without consuming them. It is empty only at the end. */
  async peek(): Promise<Uint8Array> {
    for (let next; this.#unread.length === 0 && !(next = await this.#chunks.next()).done;) {
      this.#unread = next.value;
    }
    return this.#unread;
  }

  /** Consumes bytes that `peek` has returned. */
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
