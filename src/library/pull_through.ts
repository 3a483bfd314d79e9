/** A transform that takes input and gives output in separate steps. Any of them may throw. */
export interface Steps<I, O> {
  /** Takes a chunk, which the caller may reuse afterwards. */
  write(chunk: I): void;
  /** Whether some of the last chunk has not been looked at. */
  readonly hasUnread: boolean;
  /** Takes the end of input, and throws if the output is bound to end in an error. */
  end(): void;
  /** Does the work for the next piece of output. Without one, it needs more input. */
  next(): O | undefined;
  /** Drops all work that is still to do. A handler may cause this call from within `next`. */
  cancel(): void;
}

/**
 * A pair of streams that does its work only as output is asked for.
 *
 * A `TransformStream` would work through a whole chunk however large, and drops its queue when it
 * errors, which would lose the patches of instructions that are already in the tree. Here nothing
 * is queued: each piece is made for a read that is waiting for it.
 */
export function pullThrough<I, O>(steps: Steps<I, O>): ReadableWritablePair<O, I> {
  let writing: WritableStreamDefaultController;
  let reading: ReadableStreamDefaultController<O>;
  let isStarved = false;
  let isWorking = false;
  let hasEnded = false;
  let failure: { reason: unknown } | undefined;
  let wakeWriter = (): void => {};

  function fail(reason: unknown): void {
    failure ??= { reason };
    writing.error(reason);
    wakeWriter();
  }

  function pull(): void {
    // A handler may ask for another read. The stream pulls for that once this piece is out.
    if (isWorking) return;
    isStarved = false;
    try {
      isWorking = true;
      const piece = steps.next();
      isWorking = false;
      if (piece !== undefined) reading.enqueue(piece);
      else if (failure) reading.error(failure.reason);
      else if (hasEnded) reading.close();
      else isStarved = true;
    } catch (error) {
      reading.error(error);
      fail(error);
    }
    wakeWriter();
  }

  async function until(isReady: () => boolean): Promise<void> {
    while (!failure && !isReady()) {
      // Every read calls `wakeWriter`, and must not cost the writer a promise.
      await new Promise<void>((resolve) =>
        wakeWriter = () => void ((failure || isReady()) && resolve())
      );
    }
    if (failure) throw failure.reason;
  }

  /** Passes something on from the writer, and serves the read that waits for it, if any. */
  function pass(work: () => void): void {
    try {
      work();
    } catch (error) {
      fail(error);
    }
    if (isStarved) pull();
    if (failure) throw failure.reason;
  }

  const writable = new WritableStream<I>({
    start(controller) {
      writing = controller;
      // `abort` itself is not called while a write waits.
      controller.signal.addEventListener("abort", () => {
        failure ??= { reason: controller.signal.reason };
        if (isStarved) pull();
        wakeWriter();
      });
    },
    async write(chunk) {
      await until(() => isStarved);
      pass(() => steps.write(chunk));
    },
    async close() {
      await until(() => !steps.hasUnread);
      hasEnded = true;
      pass(() => steps.end());
    },
  });
  const readable = new ReadableStream<O>({
    start: (controller) => void (reading = controller),
    pull,
    cancel(reason) {
      isStarved = false;
      steps.cancel();
      fail(reason);
    },
  }, { highWaterMark: 0 });
  return { readable, writable };
}
