/** Groups a stream's items, closing a group once their weights add up to `capacity`. */
export async function* batched<T>(
  items: AsyncIterable<T> | Iterable<T>,
  capacity: number,
  weigh: (item: T) => number = () => 1,
): AsyncGenerator<T[]> {
  let batch: T[] = [];
  let weight = 0;
  for await (const item of items) {
    batch.push(item);
    weight += weigh(item);
    if (weight < capacity) continue;
    yield batch;
    [batch, weight] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
