const { Logger } = require('@nestjs/common');
const { Lane } = require('../../dist/src/platform/queue/lane');
const { eventually } = require('../support/eventually');

Logger.overrideLogger(false);
const nextTurn = () => new Promise((resolve) => setImmediate(resolve));
const idsOf = (items) => items.map(({ id }) => id);

/** A workload that notes the order in which its rows are claimed. */
class Rows {
  name = 'rows';
  batchSize = 1;
  concurrency = 1;
  ready = [];
  due = [];
  claimed = [];
  made = 0;
  work = nextTurn;

  add(count, rank = 1) {
    const items = Array.from({ length: count }, () => ({ id: String(this.made++), rank }));
    this.ready.push(...items);
    return items;
  }

  async releaseDue() {
    this.ready.unshift(...this.due);
    return this.due.splice(0);
  }

  async findReady(_, limit) {
    const found = this.ready.toSorted((a, b) => a.rank - b.rank).slice(0, limit);
    await nextTurn();
    return found;
  }

  async process([id], context) {
    const index = this.ready.findIndex((row) => row.id === id);
    if (index < 0) return;
    this.claimed.push(this.ready.splice(index, 1)[0].id);
    await this.work(context);
  }
}

let rows, lane;
beforeEach(() => {
  rows = new Rows();
  lane = new Lane(rows, false);
});
afterEach(() => lane.stop());

test('without Redis, new rows overtake neither those found at the start nor those that overflowed', async () => {
  const all = rows.add(130);
  rows.work = () => {
    if (rows.made < 400) {
      const arrived = rows.add(rows.made % 7 ? 1 : 50);
      all.push(...arrived);
      lane.enqueue(arrived);
    }
    return nextTurn();
  };
  lane.startWorking();
  await eventually(() => rows.made >= 400 && rows.ready.length === 0);
  expect(rows.claimed).toEqual(idsOf(all));
});

test('rows that have waited go first, then normal ones, then low ones', async () => {
  let release;
  rows.work = () => new Promise((resolve) => (release = resolve));
  const first = rows.add(1);
  lane.startWorking();
  await eventually(() => release);
  const [low, normal] = [rows.add(2, 2), rows.add(2)];
  lane.enqueue([...low, ...normal]);
  rows.due.push({ id: 'retry', rank: 1 });
  await eventually(() => rows.due.length === 0);
  rows.work = nextTurn;
  release();
  await eventually(() => rows.ready.length === 0);
  expect(rows.claimed).toEqual([...idsOf(first), 'retry', ...idsOf(normal), ...idsOf(low)]);
});

test('detached work holds up no job, and a stop waits for it', async () => {
  const endings = [];
  rows.work = ({ detach }) => detach(new Promise((resolve) => endings.push(resolve)));
  rows.add(3);
  lane.startWorking();
  await eventually(() => endings.length === 3);
  const stopped = lane.stop().then(() => 'stopped');
  expect(await Promise.race([stopped, nextTurn().then(nextTurn)])).toBeUndefined();
  for (const end of endings) end();
  expect(await stopped).toBe('stopped');
});
