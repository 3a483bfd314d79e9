/** Turns one chunk, or the end of input, into batches of output. */
export interface Steps<I, O> {
  write(chunk: I): Iterator<O[]>;
  end(): Iterator<O[]>;
}

/**
 * A transform that does its work only as output is asked for.
 *
 * A `TransformStream` would work through a whole chunk however large, and drops its queue when it
 * errors, which would lose the patches of instructions that are already in the tree. Here an error
 * surfaces in `pull`, and with no high-water mark that runs only once the queue is empty.
 */
export function pullThrough<I, O>(steps: Steps<I, O>): ReadableWritablePair<O, I> {
  const inlet = new TransformStream<I, I>();
  const reader = inlet.readable.getReader();
  let batches: Iterator<O[]> = [].values();
  let hasEnded = false;
  let isCancelled = false;

  async function pull(controller: ReadableStreamDefaultController<O>): Promise<void> {
    for (;;) {
      const batch = batches.next();
      if (!batch.done) {
        for (const item of batch.value) controller.enqueue(item);
        if (batch.value.length > 0) return;
      } else if (hasEnded) {
        return controller.close();
      } else {
        const { done, value } = await reader.read();
        // Cancelling looks like the end of input, but a half-read line must not be folded.
        if (isCancelled) return;
        hasEnded = done;
        batches = done ? steps.end() : steps.write(value);
      }
    }
  }

  function cancel(reason: unknown): Promise<void> {
    isCancelled = true;
    return reader.cancel(reason).catch(() => {});
  }

  const readable = new ReadableStream<O>({
    pull: (controller) =>
      pull(controller).catch((error) => {
        cancel(error);
        throw error;
      }),
    cancel,
  }, { highWaterMark: 0 });
  return { readable, writable: inlet.writable };
}
