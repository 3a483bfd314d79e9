/** A transformer that takes input and gives output in separate calls. Any call may throw. */
export interface PullTransformer<I, O> {
  /** Takes a chunk, which the caller may reuse afterwards. */
  write(chunk: I): void;
  /** Whether part of the last chunk has not been parsed yet. */
  readonly hasUnread: boolean;
  /** Takes the end of input, and throws if the output is bound to end in an error. */
  end(): void;
  /** Computes the next chunk of output. Returns `undefined` if that needs more input. */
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
export function pullThrough<I, O>(transformer: PullTransformer<I, O>): ReadableWritablePair<O, I> {
  let writing: WritableStreamDefaultController;
  let reading: ReadableStreamDefaultController<O>;
  let needsInput = false;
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
    // A user's handler may start another read. The stream pulls again once this chunk is out.
    if (isWorking) return;
    needsInput = false;
    try {
      isWorking = true;
      const piece = transformer.next();
      isWorking = false;
      if (piece !== undefined) reading.enqueue(piece);
      else if (failure) reading.error(failure.reason);
      else if (hasEnded) reading.close();
      else needsInput = true;
    } catch (error) {
      reading.error(error);
      fail(error);
    }
    wakeWriter();
  }

  async function until(isReady: () => boolean): Promise<void> {
    while (!failure && !isReady()) {
      // Every read calls `wakeWriter`, so it tests the condition itself instead of resolving.
      await new Promise<void>((resolve) =>
        wakeWriter = () => void ((failure || isReady()) && resolve())
      );
    }
    if (failure) throw failure.reason;
  }

  /** Runs the writer's `write` or `end`, and then answers the pending read, if there is one. */
  function pass(work: () => void): void {
    try {
      work();
    } catch (error) {
      fail(error);
    }
    if (needsInput) pull();
    if (failure) throw failure.reason;
  }

  const writable = new WritableStream<I>({
    start(controller) {
      writing = controller;
      // `abort` itself is not called while a write waits.
      controller.signal.addEventListener("abort", () => {
        failure ??= { reason: controller.signal.reason };
        if (needsInput) pull();
        wakeWriter();
      });
    },
    async write(chunk) {
      await until(() => needsInput);
      pass(() => transformer.write(chunk));
    },
    async close() {
      await until(() => !transformer.hasUnread);
      hasEnded = true;
      pass(() => transformer.end());
    },
  });
  const readable = new ReadableStream<O>({
    start: (controller) => void (reading = controller),
    pull,
    cancel(reason) {
      needsInput = false;
      transformer.cancel();
      fail(reason);
    },
  }, { highWaterMark: 0 });
  return { readable, writable };
}
