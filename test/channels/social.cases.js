const { agency, cancel, cap, info, update } = require('../cap/alerts');
const { hang } = require('./http-mock');
const { attemptsOf, deliver, saying } = require('./records');

const PATH = '/admin/social-accounts';
const CREDENTIALS = {
  X: { apiKey: 'key', apiSecret: 'key-secret', accessToken: 'x-token', accessTokenSecret: 'token-secret' },
  FACEBOOK: { pageId: '1000', accessToken: 'page-token' },
};
const X_REPEAT = [403, { detail: 'You are not allowed to create a Tweet with duplicate content.' }];
const facebookError = (code, message = 'No') => [400, { error: { code, message } }];

module.exports = (tocsin, network) => {
  let topic;
  beforeEach(async () => (topic = await tocsin.topic()));
  const input = (type, fields) => ({ topic, type, name: 'Frost', credentials: CREDENTIALS[type], ...fields });
  const attach = (...args) => tocsin.admin.ok('POST', PATH, input(...args));

  test('on X posts a notification once, fitted to length, and its cancellation', async () => {
    const { id } = await attach('X');
    const delivery = await deliver(tocsin, topic, saying("O'Brien & <Co> ".repeat(40)));
    expect(delivery).toMatchObject({
      state: 'sent',
      address: { type: 'X', value: id },
      history: [{ reference: '71' }],
    });
    expect(network.calls).toHaveLength(1);
    expect(network.calls[0].headers.authorization).toMatch(
      /^OAuth .*oauth_token="x-token".*oauth_signature="/,
    );
    expect(JSON.parse(network.calls[0].body).text).toBe(`${"O'Brien & <Co> ".repeat(18)}O'Brien...`);

    const path = `/producers/${delivery.producerId}/notifications/${delivery.notificationId}/followups`;
    await tocsin.settled((await tocsin.admin.ok('POST', path, { kind: 'cancel', message: 'Over' })).id);
    expect(JSON.parse(network.calls[1].body).text).toMatch(/^CANCELLED: Over/);
  });

  test('posts a CAP warning, its change and its end, and no unchanged reissue', async () => {
    const { issue } = await agency(tocsin, topic);
    const alert = cap();
    await issue(alert);
    await attach('X');
    let last = alert;
    for (const severity of ['Moderate', 'Moderate', 'Minor'])
      await issue((last = update(last, { info: info({ severity }) })));
    await issue(cancel(last, { info: [] }));
    expect(network.calls.map(({ body }) => JSON.parse(body).text.split('\n')[0])).toEqual([
      'Frost',
      'UPDATE: Frost',
      'CANCELLED: Frost',
    ]);
  });

  test('on Facebook posts in its own language and time zone', async () => {
    await attach('FACEBOOK', { languageCode: 'es', timeZone: 'Europe/Madrid' });
    await deliver(tocsin, topic, {
      ...saying({ en: 'Frost', es: 'Helada' }),
      expiresAt: '2099-01-01T00:00:00Z',
    });
    expect(network.calls).toMatchObject([
      {
        path: '/v23.0/1000/feed',
        form: { access_token: 'page-token', message: expect.stringMatching(/^Helada.*01:00/s) },
      },
    ]);
  });

  test('does not post what is only for listed addresses, or of another topic', async () => {
    await attach('X');
    const addresses = [{ type: 'EMAIL', value: 'duty@example.org' }];
    await deliver(tocsin, topic, {}, { includeSubscribers: false, addresses });
    await tocsin.alert(await tocsin.topic());
    expect(network.calls).toEqual([]);
  });

  test('on X waits for the reset when it is throttled', async () => {
    await attach('X');
    let reset;
    network.answerWith(() => [429, {}, { 'x-rate-limit-reset': (reset = Math.ceil(Date.now() / 1000) + 1) }]);
    expect(attemptsOf(await deliver(tocsin, topic))).toEqual(['x retry', 'x sent']);
    expect(network.calls[1].at).toBeGreaterThanOrEqual(reset * 1000);
  });

  test.each([
    ['X', 'a bad request', [[400, { title: 'Invalid Request' }]], ['reject']],
    ['X', "another notification's words", [[429], X_REPEAT], ['retry', 'reject']],
    ['X', 'a hang that did post', [hang, X_REPEAT], ['retry', 'sent']],
    ['X', 'an empty 200 that did post', [[200, ''], X_REPEAT], ['retry', 'sent']],
    ['FACEBOOK', 'throttling', [[...facebookError(32), { 'Retry-After': '0' }]], ['retry', 'sent']],
    ['FACEBOOK', 'a bad parameter', [facebookError(100)], ['reject']],
    ['FACEBOOK', 'a hang that did post', [hang, facebookError(506)], ['retry', 'sent']],
  ])('on %s has %s on record', async (type, _, answers, outcomes) => {
    await attach(type);
    network.answerWith(...answers);
    expect((await deliver(tocsin, topic)).history.map(({ outcome }) => outcome)).toEqual(outcomes);
  });

  test('keeps its credentials out of answers, records and the database', async () => {
    const { id } = await attach('FACEBOOK');
    network.answerWith(facebookError(190, 'Malformed access token page-token'));
    const [{ credentials }] = await tocsin.sql('SELECT credentials FROM social_account WHERE id = $1', [id]);
    const seen = [await deliver(tocsin, topic), await tocsin.admin.read(PATH), credentials.toString()];
    expect(JSON.stringify(seen)).toContain('Malformed access token');
    expect(JSON.stringify(seen) + tocsin.program.output).not.toContain('page-token');
  });

  test('is attached once, changed and detached', async () => {
    const account = await attach('FACEBOOK');
    const path = `${PATH}/${account.id}`;
    expect(await tocsin.admin.post(PATH, input('FACEBOOK'))).toBeRefused(409, 'already');
    await tocsin.admin.ok('PUT', path, {
      ...account,
      credentials: { pageId: '1000', accessToken: 'renewed' },
    });
    await tocsin.admin.ok('PUT', path, { ...account, name: 'Hail' });
    expect(await tocsin.admin.read(path)).toEqual({ ...account, name: 'Hail' });
    await tocsin.alert(topic);
    await tocsin.admin.ok('DELETE', path);
    await tocsin.alert(topic);
    expect(network.calls.map(({ form }) => form.access_token)).toEqual(['renewed']);
  });

  test.each([
    [{ credentials: { accessToken: 'a' } }, 'credentials.apiKey: is required for X'],
    [{ credentials: { ...CREDENTIALS.X, pageId: '1' } }, 'credentials.pageId: is not used for X'],
    [{ topic: 'none' }, 'not a known topic'],
    [{ timeZone: 'Mars/Olympus' }, 'timeZone'],
  ])('with %j is refused', async (fields, cause) => {
    expect(await tocsin.admin.post(PATH, input('X', fields))).toBeRefused(400, cause);
  });
};
