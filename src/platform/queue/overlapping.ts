/** Works on up to `width` items at once, and gives the results in the items' order. */
export async function* overlapping<T, R>(
  items: AsyncIterable<T>,
  width: number,
  work: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  // Settled, since a failure must wait for its turn without counting as unhandled.
  const running: Promise<[PromiseSettledResult<R>]>[] = [];
  async function* finished(left: number): AsyncGenerator<R> {
    while (running.length > left) {
      const [result] = await running[0];
      void running.shift();
      if (result.status === 'rejected') throw result.reason;
      yield result.value;
    }
  }
  try {
    for await (const item of items) {
      running.push(Promise.allSettled([work(item)]));
      yield* finished(width - 1);
    }
    yield* finished(0);
  } finally {
    await Promise.all(running);
  }
}
