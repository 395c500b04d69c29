require('reflect-metadata');
const { Endpoints } = require('../../dist/src/channels/webhook/endpoints');
const { hang } = require('./http-mock');

describe('an endpoint', () => {
  const [DEAD, LIVE] = ['https://example.org/dead', 'https://example.org/live'];
  const answering = async () => ({ kind: 'delivered' });
  let endpoints;
  beforeEach(() => {
    jest.useFakeTimers();
    endpoints = new Endpoints();
  });
  afterEach(() => jest.useRealTimers());

  /** The outcomes that so many calls have after a while. */
  async function outcomesOf(count, url, post, milliseconds) {
    const kinds = [];
    for (let n = 0; n < count; n++) endpoints.call(url, post).then(({ kind }) => kinds.push(kind));
    await jest.advanceTimersByTimeAsync(milliseconds);
    return kinds;
  }

  test('that hangs keeps four slots and hands the rest back, while its neighbour waits for nothing', async () => {
    expect(await outcomesOf(100, DEAD, hang, 1001)).toEqual(Array(96).fill('defer'));
    expect(await outcomesOf(1, DEAD, hang, 0)).toEqual(['defer']);
    expect(await outcomesOf(50, LIVE, answering, 0)).toEqual(Array(50).fill('delivered'));
  });

  test('that is dead gets one call at a time, and the others use up a try', async () => {
    await expect(endpoints.call(DEAD, () => Promise.reject(new Error('Timeout')))).rejects.toThrow('Timeout');
    expect(await outcomesOf(3, DEAD, hang, 1001)).toEqual(['retry', 'retry']);
  });

  test('that asks for a pause gets no other call meanwhile', async () => {
    await endpoints.call(LIVE, async () => ({ kind: 'retry', reason: '429', afterMs: 5000 }));
    expect(await outcomesOf(1, LIVE, answering, 5000)).toEqual(['defer']);
    expect(await outcomesOf(1, LIVE, answering, 0)).toEqual(['delivered']);
  });
});
