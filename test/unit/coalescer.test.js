const { Coalescer, ONE_AT_A_TIME } = require('../../dist/src/platform/database/coalescer');

const nextTurn = () => new Promise(setImmediate);

test('callers share the read that follows their question, also after one has failed', async () => {
  const reads = [];
  const read = (keys) => new Promise((resolve, reject) => reads.push({ keys, resolve, reject }));
  const shared = Coalescer.byKey(read, (row) => row, ONE_AT_A_TIME);
  const first = shared.run('a');
  await nextTurn();
  const later = Promise.all(['a', 'b', 'a'].map((key) => shared.run(key)));
  await nextTurn();
  expect(reads).toHaveLength(1);
  reads[0].reject(new Error('down'));
  await expect(first).rejects.toThrow('down');
  await nextTurn();
  reads[1].resolve(['a']);
  expect(await later).toEqual(['a', undefined, 'a']);
  expect(reads.map(({ keys }) => keys)).toEqual([['a'], ['a', 'b']]);
});

test('a crowd of any size shares one read', async () => {
  let reads = 0;
  const shared = Coalescer.shared(async () => ++reads);
  expect(await Promise.all(Array.from({ length: 1000 }, () => shared.run()))).toEqual(Array(1000).fill(1));
});
