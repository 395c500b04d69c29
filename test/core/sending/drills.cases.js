const { digestOf } = require('../../../dist/src/sending/digest');
const { unique } = require('../../support/tocsin');

const OWN_WORDS = [
  {
    subject: 'Leave now',
    text: '{{ message }}',
    html: '<html><!--[if mso]><body><![endif]--><body class="own">{{ message }}</body></html>',
  },
];
const X_CREDENTIALS = {
  apiKey: 'key',
  apiSecret: 'secret',
  accessToken: 'token',
  accessTokenSecret: 'secret',
};

module.exports = (tocsin, twilio, outside) => {
  test("is marked everywhere despite the topic's templates, as is its ending, and is not posted", async () => {
    const topic = await tocsin.topic({
      templates: OWN_WORDS,
      featureDescriptors: [
        { name: 'includeReport', type: 'Boolean', defaultValue: true },
        { name: 'reportFormat', type: 'String', defaultValue: 'csv' },
      ],
    });
    const account = { topic, type: 'X', name: 'Town', credentials: X_CREDENTIALS };
    await tocsin.admin.ok('POST', '/admin/social-accounts', account);
    const username = `${unique('reader')}@example.org`;
    const addresses = [
      { type: 'EMAIL', value: username },
      { type: 'SMS', value: '+34600000002' },
      { type: 'WEBHOOK', value: `${outside.url}/hook` },
    ];
    const reader = await tocsin.subscriber(topic, {}, { username, addresses, languageCode: 'DEU' });
    const id = await tocsin.alert(topic, {
      drill: true,
      commonPayload: { textMessage: 'Der Damm bricht. '.repeat(40) },
    });

    const [mail] = tocsin.smtp.of(id);
    expect(mail.subject).toBe('[ÜBUNG] Leave now');
    expect(mail.text).toMatch(/^ÜBUNG: Dies ist eine Übung/);
    expect(mail.html).toMatch(/<body class="own"><p [^>]+>ÜBUNG: /);
    expect(mail.attachments[0].content.toString()).toContain('[ÜBUNG]');
    expect(twilio.calls[0].form.Body).toMatch(/^ÜBUNG: .*\.\.\./s);
    expect(JSON.parse(outside.calls[0].body)).toMatchObject({
      drill: true,
      commonPayload: { textMessage: expect.stringMatching(/^ÜBUNG: .*Der Damm/) },
    });
    expect((await tocsin.admin.get(`/atomservice?userid=${reader.id}`)).text).toMatch(
      /<title[^>]*>\[ÜBUNG\]/,
    );
    const { messages } = await tocsin.admin.read(`/messages?user=${username}`);
    expect(messages).toMatchObject([
      { subject: '[ÜBUNG] Leave now', message: { text: expect.stringMatching(/^ÜBUNG/) } },
    ]);

    const producer = await tocsin.defaultProducer;
    const base = `/producers/${producer.id}/notifications`;
    const ending = await producer.ok('POST', `${base}/${id}/followups`, {
      kind: 'cancel',
      message: 'Vorbei.',
    });
    await tocsin.settled(ending.id);
    expect(tocsin.smtp.of(ending.id)[0].subject).toMatch(/^\[ÜBUNG\] /);
    for (const one of [id, ending.id])
      expect((await producer.get(`${base}/${one}/cap`)).text).toContain('<status>Exercise</status>');
    expect(outside.calls.map(({ path }) => path)).toEqual(['/hook', '/hook']);

    await tocsin.alert(topic);
    expect(outside.calls.filter(({ path }) => path !== '/hook')).toHaveLength(1);
  });

  test('holds no real alert back as a repeat, and is not held back by one', async () => {
    const topic = await tocsin.topic({ repeatAfter: '30m' });
    const { username } = await tocsin.subscriber(topic);
    for (const drill of [true, false, true]) await tocsin.alert(topic, { drill });
    expect(tocsin.smtp.to(username).map(({ subject }) => subject.startsWith('[DRILL]'))).toEqual([
      true,
      false,
      true,
    ]);
  });

  test('cannot be put on the incident board', async () => {
    expect(await tocsin.admin.post('/notifications/', { message: 'Fire', drill: true })).toBeRefused(
      400,
      'drill',
    );
  });

  test('does not make a digest with a real alert look like one', () => {
    const message = (subject, mark) => ({
      subject,
      text: subject,
      mark,
      language: 'en',
      variant: { channel: 'EMAIL' },
      attachments: [],
    });
    const digest = digestOf([message('Flood'), message('[DRILL] Fire', 'drill')]);
    expect(digest).toMatchObject({
      subject: 'Digest (2): Flood',
      text: expect.stringContaining('2. [DRILL] Fire'),
    });
  });
};
