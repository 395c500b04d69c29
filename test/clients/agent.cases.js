const { EventStream, expectFailure, Inbox, inHours } = require('../agent/agent');
const { eventually } = require('../support/eventually');
const { unique } = require('../support/tocsin');

/** Calls as Donkey does: with no credentials, and with the signed-in user's details in every URL. */
class Donkey {
  constructor(client, details) {
    const user = unique('grower');
    this.client = client;
    this.details = {
      user,
      email: `${user}@example.org`,
      'first-name': 'Test',
      'last-name': 'Grower',
      ...details,
    };
    this.inbox = new Inbox(client, this.details.user);
  }

  call(method, path, body, query) {
    const pairs = Object.entries({ ...query, ...this.details }).map(([name, value]) => [name, value ?? '']);
    return this.client.request(method, `${path}?${new URLSearchParams(pairs)}`, body);
  }

  async ok(...request) {
    const { status, body } = await this.call(...request);
    expect({ status, body }).toMatchObject({ status: 200 });
    return body;
  }
}

module.exports = (tocsin) => {
  let donkey;
  beforeEach(() => (donkey = new Donkey(tocsin.anonymous)));
  afterEach(() => EventStream.closeAll());

  test.each([
    ['all four details', {}],
    ['details that the user lacks', { email: null, 'first-name': null, 'last-name': null }],
    ['its sign-on ticket', { proxyToken: 'ST-1-example' }],
  ])('Donkey reads, marks and deletes with %s', async (_, details) => {
    donkey = new Donkey(tocsin.anonymous, details);
    for (const subject of ['a', 'b', 'c', 'd'])
      await donkey.ok('POST', '/notification', { type: 'data', user: donkey.details.user, subject });
    const { messages } = await donkey.ok('GET', '/messages', undefined, { limit: 2, sortdir: 'asc' });
    const [a, b] = messages.map(({ message }) => message.id);

    expect(await donkey.ok('POST', '/seen', { uuids: [a] })).toMatchObject({ count: 3 });
    await donkey.ok('POST', '/delete', { uuids: [b] });
    expect(await donkey.ok('GET', '/unseen-messages')).toMatchObject({ total: '2' });
    expect(await donkey.ok('POST', '/mark-all-seen', donkey.details)).toMatchObject({ count: 0 });
    expect(await donkey.ok('GET', '/last-ten-messages')).toMatchObject({ total: '3' });
    await donkey.ok('DELETE', '/delete-all');
    expect(await donkey.ok('GET', '/count-messages')).toMatchObject({ 'user-total': 0 });
  });

  test("a filter beside Donkey's details still filters, and a misspelt one is still refused", async () => {
    const mailed = { email: true, email_template: 'blank', payload: { email_address: 'duty@example.org' } };
    await donkey.inbox.add('a', { subject: 'b', type: 'tool' }, { subject: 'c', ...mailed });
    const marking = (fields, query) =>
      donkey.call('POST', '/mark-all-seen', { ...donkey.details, ...fields }, query);

    const deleting = await donkey.call('DELETE', '/delete-all', undefined, { fliter: 'tool' });
    expectFailure(deleting, 'delete-all', 'ERR_ILLEGAL_ARGUMENT', 'fliter');
    expect(await marking({ tpye: 'tool' })).toBeRefused(400, 'tpye');
    expect(await marking({ type: null })).toBeRefused(400, 'must not be null');
    expect(await marking({}, { type: 'tool' })).toBeRefused(400, 'query string');
    expect(await tocsin.anonymous.post(donkey.inbox.path('mark-all-seen', 'email=true'))).toBeRefused(
      400,
      'email',
    );
    expect(await donkey.inbox.texts('seen=false')).toEqual(['c', 'b', 'a']);

    await marking({ email: true });
    expect(await donkey.inbox.texts('seen=false')).toEqual(['b', 'a']);
    await donkey.ok('DELETE', '/delete-all', undefined, { filter: 'tool' });
    await tocsin.anonymous.ok('DELETE', donkey.inbox.path('delete-all', 'email=FALSE'));
    expect(await donkey.inbox.texts()).toEqual(['c']);
  });

  test('Donkey takes a system notification from its creation to its deletion, with no token', async () => {
    const terms = {
      type: 'warning',
      message: 'Down',
      deactivation_date: String(inHours(1)),
      dismissible: true,
    };
    const { uuid } = (await donkey.ok('PUT', '/admin/system', terms))['system-notification'];
    const path = `/admin/system/${uuid}`;
    await donkey.ok('POST', path, { message: 'Down on Sunday' }, { uuid });
    expect(await donkey.ok('GET', path)).toMatchObject({
      'system-notification': { message: 'Down on Sunday' },
    });
    expect((await donkey.ok('GET', '/admin/system-types')).types).toContain('warning');

    for (const [list, method, route, body] of [
      ['new-messages', 'POST', 'mark-all-received', {}],
      ['unseen-messages', 'POST', 'mark-all-seen', donkey.details],
      ['messages', 'DELETE', 'delete-all'],
    ]) {
      expect(await donkey.ok('GET', `/system/${list}`)).toMatchObject({ 'system-messages': [{ uuid }] });
      expect(await donkey.ok(method, `/system/${route}`, body)).toEqual({ success: true, count: '0' });
    }
    for (const route of ['received', 'seen', 'delete'])
      await donkey.ok('POST', `/system/${route}`, { uuids: [uuid] });

    expect(await donkey.call('DELETE', path, undefined, { type: 'warning' })).toBeRefused(400, 'type');
    await donkey.ok('DELETE', path, undefined, { uuid });
    expect(await donkey.ok('GET', '/admin/system')).toMatchObject({ total: 0 });
  });

  test.each([
    [
      'tool_deployment',
      { toolname: 'aligner', toolversion: '1.2', tooldescription: null },
      'Tool: aligner\nVersion: 1.2',
    ],
    [
      'tool_request_submitted',
      { toolname: 'aligner', comments: 'Thanks', history: [{}] },
      'Tool: aligner\nComments: Thanks',
    ],
    [
      'tool_request_failed',
      { toolname: 'aligner', status: 'Failed', comments: null },
      'Tool: aligner\nStatus: Failed',
    ],
    ['../agent/blank', { internal: 'not for the mail' }, ''],
  ])('the unknown template %s is mailed plainly, and logged', async (template, payload, details) => {
    const { user, email } = donkey.details;
    await donkey.ok('POST', '/notification', {
      ...{ type: 'tool_request', user, subject: 'About your tool', email: true, email_template: template },
      payload: { ...payload, email_address: email },
    });
    const mail = await eventually(() => tocsin.smtp.to(email)[0]);
    expect(mail.text.trim()).toBe(`About your tool\n\n${details}`.trim());
    await eventually(() =>
      tocsin.program.logs.some(({ msg }) => msg.includes(`no e-mail template "${template}"`)),
    );
  });

  test('an alert has the one type that is set, in every listing, filter and order, and after a follow-up', async () => {
    const topic = await tocsin.topic();
    const inbox = new Inbox(tocsin.admin, (await tocsin.subscriber(topic)).username);
    const stream = await inbox.follow();
    const id = await tocsin.alert(topic, { messageType: 'Air Alert' });
    await inbox.add({ type: 'data' }, { type: 'tool_request' });
    const types = async (query) => (await inbox.messages(query)).map(({ type }) => type);

    expect(await types('sortField=type&sortDir=asc')).toEqual(['data', 'system', 'tool request']);
    expect(await inbox.messages('filter=SYSTEM')).toMatchObject([{ payload: { messageType: 'Air Alert' } }]);
    expect(await types('filter=air_alert')).toEqual([]);
    expect(await inbox.read('count-messages', 'filter=system')).toMatchObject({ 'user-total': 1 });
    for (const route of ['unseen-messages', 'last-ten-messages'])
      expect((await inbox.read(route)).messages[0].type).toBe('system');
    expect((await stream.until('message'))[0].type).toBe('system');

    const producer = await tocsin.defaultProducer;
    const path = `/producers/${producer.id}/notifications/${id}/followups`;
    await tocsin.settled((await producer.ok('POST', path, { message: 'Over', kind: 'cancel' })).id);
    expect(await types()).toEqual(['system', 'tool request', 'data']);
    await tocsin.admin.ok('DELETE', inbox.path('delete-all', 'filter=system'));
    expect(await types()).toEqual(['tool request', 'data']);
  });
};
