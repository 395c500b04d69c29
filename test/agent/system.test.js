const { randomUUID } = require('node:crypto');
const { useTocsin } = require('../support/suite');
const { unique } = require('../support/tocsin');
const { expectFailure, Inbox, inHours } = require('./agent');

const tocsin = useTocsin({ TRUSTED_NETWORKS: '127.0.0.0/8' });
const WRAPPER = 'system-notification';
const ADD = 'admin-add-system-notification';
let inbox;

const terms = (fields) => ({ type: 'warning', message: 'Careful', deactivation_date: inHours(2), ...fields });
const add = async (fields) => (await tocsin.admin.ok('PUT', '/admin/system', terms(fields)))[WRAPPER];
const messagesOf = (answer) => answer['system-messages'].map(({ message }) => message).join('');
const withTextDates = (view) =>
  Object.fromEntries(
    Object.entries(view).map(([name, value]) => [name, typeof value === 'number' ? String(value) : value]),
  );

beforeEach(async () => {
  await tocsin.sql('DELETE FROM system_notification');
  inbox = new Inbox(tocsin.anonymous, unique('user'));
});

describe('the admin', () => {
  test('adds, reads, changes and deletes one', async () => {
    const given = terms({ activation_date: inHours(1), dismissible: true });
    const added = await tocsin.admin.ok('PUT', '/admin/system', given);
    const view = {
      ...given,
      logins_disabled: false,
      date_created: expect.any(Number),
      uuid: expect.stringMatching(/^[\da-f-]{36}$/),
    };
    const answer = (verb, shown) => ({
      action: `${verb}-system-notification`,
      success: true,
      status: 'success',
      [WRAPPER]: shown,
    });
    expect(added).toEqual(answer('add', view));
    const path = `/admin/system/${added[WRAPPER].uuid.toUpperCase()}`;
    expect(await tocsin.admin.read(path)).toEqual(answer('get', view));

    const bare = { ...view, message: 'Bare' };
    expect(await tocsin.admin.ok('POST', path, { message: 'Bare', type: null })).toEqual({
      ...answer('update', bare),
      ...bare,
    });
    const wrapped = { ...bare, logins_disabled: true };
    const body = {
      action: 'update-system-notification',
      success: true,
      [WRAPPER]: { logins_disabled: true },
    };
    expect(await tocsin.admin.ok('POST', path, body)).toMatchObject(wrapped);

    expect(await tocsin.admin.ok('DELETE', path)).toEqual(answer('delete', wrapped));
    for (const [method, verb] of [
      ['GET', 'get'],
      ['POST', 'update'],
      ['DELETE', 'delete'],
    ]) {
      for (const gone of [path, `${path}c`])
        expectFailure(
          await tocsin.admin.request(method, gone),
          `admin-${verb}-system-notification`,
          'ERR_NOT_FOUND',
          'no such',
        );
    }
  });

  test('lists them with dates as strings, filtered and paged', async () => {
    const first = await add({ message: 'a' });
    await add({ message: 'b', type: 'announcement' });
    await add({ message: 'c', activation_date: inHours(1) });
    expect(await tocsin.admin.read('/admin/system?limit=1')).toEqual({
      action: 'admin-list-system-notifications',
      status: 'success',
      success: true,
      'system-messages': [withTextDates(first)],
      total: 3,
    });
    for (const [query, messages, total] of [
      ['limit=0', 'abc', 3],
      ['offset=2', 'c', 3],
      ['active-only=true', 'ab', 2],
      ['active-only=false&type=warning', 'ac', 2],
      ['type=other', '', 0],
    ]) {
      const listing = await tocsin.admin.read(`/admin/system?${query}`);
      expect([query, messagesOf(listing), listing.total]).toEqual([query, messages, total]);
    }
  });

  test('lists the types', async () => {
    expect(await tocsin.admin.read('/admin/system-types')).toEqual({
      action: 'get-system-notification-types',
      status: 'success',
      success: true,
      types: ['announcement', 'maintenance', 'warning'],
    });
  });

  test.each([
    [1292788238000],
    ['1292788238000'],
    ['Sun Dec 19 2010 12:50:38 GMT-0700'],
    ['Sun Dec 19 2010 12:50:38 GMT-0700 (MST)'],
    ['2010 Dec 19 19:50:38'],
    ['2010-12-19T20:50:38+01:00'],
    ['2010-12-19T19:50:38'],
  ])('may write a date as %j', async (activation_date) => {
    expect((await add({ activation_date })).activation_date).toBe(1292788238000);
  });

  test.each([
    [{ type: 'gossip' }, 'type: must be one of'],
    [{ message: undefined }, 'message: is required'],
    [{ message: ' ' }, 'message: must not be blank'],
    [{ deactivation_date: undefined }, 'deactivation_date: is required'],
    [{ deactivation_date: 1340390297000 }, 'in the past'],
    [{ deactivation_date: 1e300 }, 'not a date'],
    [{ activation_date: '2030-02-30T00:00:00Z' }, 'not a date'],
    [{ activation_date: '2999-01-01' }, 'prior to the deactivation date'],
    [{ activation: 1 }, 'not a known field'],
    [{ dismissible: 'maybe' }, 'true or false'],
  ])('is refused %j', async (fields, cause) => {
    expectFailure(
      await tocsin.admin.put('/admin/system', terms(fields)),
      ADD,
      'ERR_BAD_OR_MISSING_FIELD',
      cause,
    );
  });

  test('can end one, but cannot put its beginning after its end', async () => {
    const path = `/admin/system/${(await add()).uuid}`;
    expect(await tocsin.admin.post(path, { activation_date: inHours(3) })).toBeRefused(400, 'prior');
    expect(messagesOf(await inbox.read('system/messages'))).toBe('Careful');
    await tocsin.admin.ok('POST', path, { deactivation_date: inHours(-1) });
    expect(messagesOf(await inbox.read('system/messages'))).toBe('');
  });
});

describe('a user', () => {
  let a, b, later;
  beforeEach(async () => {
    a = await add({ message: 'a', dismissible: true });
    b = await add({ message: 'b' });
    later = await add({ message: 'c', dismissible: true, activation_date: inHours(1) });
  });

  /** The three lists, checked against the three counts. */
  async function expectLists(fresh, unseen, all) {
    const lists = await Promise.all(
      ['new-messages', 'unseen-messages', 'messages'].map((route) => inbox.read(`system/${route}`)),
    );
    expect(lists.map(messagesOf)).toEqual([fresh, unseen, all]);
    expect(await inbox.read('count-messages')).toEqual({
      'user-total': 0,
      'system-total-new': fresh.length,
      'system-total-unseen': unseen.length,
      'system-total': all.length,
    });
  }
  const count = (left) => ({ success: true, count: left });
  const markAll = (route) => tocsin.anonymous.ok('POST', `/system/${route}`, { user: inbox.user });

  test('sees the active ones, each route with its own form of date', async () => {
    const views = [a, b].map((view) => ({ ...view, acknowledged: false }));
    expect(await inbox.read('system/messages')).toEqual({ 'system-messages': views });
    expect(await inbox.read('system/unseen-messages')).toEqual({ 'system-messages': views });
    expect(await inbox.read('system/new-messages')).toEqual({ 'system-messages': views.map(withTextDates) });
    expect((await inbox.read('messages'))['system-messages']).toEqual(views);
  });

  test('receives, sees and dismisses them by id, and never goes back', async () => {
    expect(await inbox.mark('system/received', [a.uuid, a.uuid, randomUUID()])).toEqual(count('1'));
    expect(await inbox.mark('system/seen', [])).toEqual(count('2'));
    await expectLists('b', 'ab', 'ab');
    expect(await inbox.mark('system/delete', [b.uuid])).toEqual(count('2'));
    await expectLists('b', 'ab', 'ab');
    expect(await inbox.mark('system/seen', [b.uuid.toUpperCase()])).toEqual(count('1'));
    await inbox.mark('system/received', [b.uuid]);
    await expectLists('', 'a', 'ab');
    expect((await inbox.read('system/messages'))['system-messages']).toMatchObject([
      { acknowledged: false },
      { acknowledged: true },
    ]);
    expect(await inbox.mark('system/delete', [a.uuid])).toEqual(count('1'));
    await tocsin.admin.ok('POST', `/admin/system/${a.uuid}`, { message: 'e' });
    await expectLists('', '', 'b');

    inbox = new Inbox(tocsin.anonymous, unique('user'));
    await expectLists('eb', 'eb', 'eb');
  });

  test('does so for all at once, which leaves those that are not active yet', async () => {
    expect(await markAll('mark-all-received')).toEqual(count('0'));
    await expectLists('', 'ab', 'ab');
    expect(await markAll('mark-all-seen')).toEqual(count('0'));
    await expectLists('', '', 'ab');
    expect(await tocsin.anonymous.ok('DELETE', inbox.path('system/delete-all'))).toEqual(count('1'));
    await tocsin.admin.ok('POST', `/admin/system/${later.uuid}`, { activation_date: inHours(-1) });
    await expectLists('c', 'c', 'bc');
  });

  test('is refused a filter that these routes do not have', async () => {
    const marking = await tocsin.anonymous.post('/system/mark-all-seen', {
      user: inbox.user,
      type: 'warning',
    });
    expectFailure(marking, 'all-system-messages-seen', 'ERR_BAD_OR_MISSING_FIELD', 'type');
    const deleting = await tocsin.anonymous.delete(inbox.path('system/delete-all', 'type=warning'));
    expectFailure(deleting, 'delete-all-system-messages', 'ERR_ILLEGAL_ARGUMENT', 'type');
    await expectLists('ab', 'ab', 'ab');
  });

  test('leaves no trace once erased', async () => {
    const consumer = await tocsin.consumer();
    await new Inbox(tocsin.anonymous, consumer.username).mark('system/seen', [a.uuid]);
    await tocsin.admin.ok('DELETE', `/consumers/${consumer.id}`);
    expect(await tocsin.sql('SELECT FROM system_receipt')).toEqual([]);
  });
});

test('a trusted network may not manage them until the operator says so', async () => {
  expect((await tocsin.anonymous.get('/system/messages?user=grower')).status).toBe(200);
  expect(await tocsin.anonymous.get('/admin/system')).toBeRefused(401);
  expect(await tocsin.anonymous.put('/admin/system', {})).toBeRefused(401);
});
