const { randomUUID } = require('node:crypto');
const { deliver } = require('./records');

const ours = ({ id }) => [`Message-ID: <${id}@example.org>`];
const ownHeader = ({ id }) => [`Message-ID: <${randomUUID()}@relay.example.org>`, `X-Tocsin-Delivery: ${id}`];

function report(kind, parts) {
  return [
    'From MAILER-DAEMON  Tue Jan 15 06:00:00 2030',
    `Content-Type: multipart/${kind}; boundary="b"`,
    '',
    ...parts.flatMap(([type, ...lines]) => ['--b', `Content-Type: ${type}`, '', ...lines, '']),
    '--b--',
    '',
  ].join('\r\n');
}

function bounce(delivery, fields = {}) {
  const { to = delivery.address.value, action = 'failed', status = '5.1.1' } = fields;
  const { words = '550 5.1.1 No\r\n such user', text = 'Your mail did not arrive.' } = fields;
  const { envelopeId, returned = 'text/rfc822-headers', headers = ours } = fields;
  return report('report; report-type=delivery-status', [
    ['text/plain', text.replaceAll('ADDRESS', to).replaceAll('DELIVERY', delivery.id)],
    [
      'message/delivery-status',
      'Reporting-MTA: dns; mail.example.org',
      ...(envelopeId ? [`Original-Envelope-Id: ${envelopeId}`] : []),
      ...['', `Final-Recipient: rfc822; ${to}`, `Action: ${action}`, `Status: ${status}`],
      'Remote-MTA: dns; relay.example.net',
      ...(words ? [`Diagnostic-Code: smtp; ${words}`] : []),
    ],
    [returned, ...headers(delivery), 'Subject: Storm'],
  ]);
}

/** As mailbox providers send it: the complainer's address is struck out. */
function complaint(delivery, { type = 'abuse', returned = 'message/rfc822', headers = ownHeader } = {}) {
  return report('report; report-type=feedback-report', [
    ['text/plain', 'A reader has reported this mail.'],
    ['message/feedback-report', `Feedback-Type: ${type}`, 'User-Agent: Loop/1.0', 'Version: 1'],
    [returned, ...headers(delivery), 'To: redacted@example.org', 'Subject: Storm'],
  ]);
}

module.exports = (tocsin) => {
  let topic, grower;
  beforeEach(async () => {
    topic = await tocsin.topic();
    grower = await tocsin.subscriber(topic);
  });
  const pipe = (body) => tocsin.admin.post('/channels/email/bounces', body);
  const effectOf = async (body) => (await pipe(body)).body.effect;
  const addresses = () => tocsin.admin.read(`/consumers/${grower.id}/addresses`);

  describe('a bounce', () => {
    test('fails the delivery and disables the address, once', async () => {
      const delivery = await deliver(tocsin, topic);
      expect((await pipe(bounce(delivery))).body).toEqual({ deliveryId: delivery.id, effect: 'disabled' });
      const error = 'Bounced: 550 5.1.1 No such user';
      expect(await tocsin.deliveriesOf(delivery.notificationId)).toMatchObject([{ state: 'failed', error }]);
      expect(await addresses()).toMatchObject([{ enabled: false, disabledReason: error }]);

      await tocsin.admin.ok('PUT', `/consumers/${grower.id}/addresses`, [
        { ...delivery.address, enabled: true },
      ]);
      expect(await effectOf(bounce(delivery))).toBe('none');
      expect(await addresses()).toEqual([delivery.address]);
    });

    const having = (fields) => (one) => bounce(one, fields);
    const listed = 'Your host is on a block list';
    test.each([
      ['with the whole mail', 'disabled', having({ returned: 'message/rfc822', action: 'FAILED' })],
      ['with only the envelope id', 'disabled', (one) => bounce({ ...one, id: 'x' }, { envelopeId: one.id })],
      [
        "with our header and a relay's ids",
        'disabled',
        having({ headers: ownHeader, envelopeId: randomUUID() }),
      ],
      ["with our Message-ID and a relay's envelope id", 'disabled', having({ envelopeId: randomUUID() })],
      [
        'with our header in its text',
        'disabled',
        having({ headers: () => [], text: 'X-Tocsin-Delivery: DELIVERY' }),
      ],
      ['saved as UTF-16', 'disabled', (one) => Buffer.from(`\ufeff${bounce(one)}`, 'utf16le')],
      ['with a vague status', 'disabled', having({ status: '5.0.0', words: '550 5.1.1 Bad destination' })],
      [
        'with stock advice for senders',
        'disabled',
        having({
          text: '<ADDRESS>: host relay.example.net said: No such user\r\n\r\nThe sender may be blocked.',
        }),
      ],
      ['of a delay', 'none', having({ action: 'delayed', status: '4.4.1' })],
      ['of a mail that we never sent', 'none', (one) => bounce({ ...one, id: randomUUID() })],
      ['of an arrival', 'delivered', having({ action: 'delivered', status: '2.0.0', words: '250 OK' })],
      ['for policy', 'failed', having({ status: '5.0.0', words: '550 5.7.26 No such key' })],
      ['of a full mailbox', 'failed', having({ status: '5.2.2', words: '552 Full' })],
      ['from behind an alias', 'failed', having({ to: 'other@example.org' })],
      ['of 5.1.1 for our rate', 'failed', having({ words: '550 Too many recipients this hour' })],
      ['of 5.1.1 for a block list', 'failed', having({ words: `550 5.1.1 ${listed}` })],
      [
        'of 5.1.1 that quotes another status',
        'failed',
        having({ words: "5.1.0 - 550-'5.7.1 No such user'" }),
      ],
      ['that blames us on a later line', 'failed', having({ words: `550-No such user\r\n550 ${listed}` })],
      ['that blames us in a comment', 'failed', having({ status: `5.1.1 (${listed})` })],
      ['that blames us beside the address', 'failed', having({ text: `<ADDRESS>:\r\n  ${listed}` })],
      ['that blames us only in its text', 'failed', having({ words: '', text: `ADDRESS\r\n\r\n${listed}` })],
    ])('%s has the effect %s', async (_, effect, bodyOf) => {
      expect(await effectOf(bodyOf(await deliver(tocsin, topic)))).toBe(effect);
      expect((await addresses())[0].enabled).toBe(effect === 'disabled' ? false : undefined);
    });

    test('is refused if it is some other mail, or none', async () => {
      const forwarded = report('mixed', [['message/rfc822', ...ownHeader(await deliver(tocsin, topic))]]);
      for (const body of ['', 'Subject: Away\r\n\r\nBack on Monday.', '\0\0\0\0', forwarded])
        expect(await pipe(body)).toBeRefused(400, 'not a bounce');
    });
  });

  describe('a complaint', () => {
    const subscriptionPath = () => `/consumers/${grower.id}/subscriptions/${grower.subscription.id}`;
    const isSubscribed = async () => (await tocsin.admin.read(subscriptionPath())).enabled;
    const counted = async (outcome) =>
      Number(
        new RegExp(`^tocsin_complaints_total{outcome="${outcome}"} (\\d+)`, 'm').exec(
          await tocsin.admin.read('/metrics'),
        )[1],
      );

    test('ends that subscription alone, once, and leaves the mail as sent', async () => {
      const other = await tocsin.topic();
      await tocsin.admin.ok('POST', `/consumers/${grower.id}/subscriptions`, { topic: other });
      const [delivery, before] = [await deliver(tocsin, topic), await counted('unsubscribed')];

      const effects = await Promise.all([1, 2, 3].map(() => effectOf(complaint(delivery))));
      expect(effects.sort()).toEqual(['none', 'none', 'unsubscribed']);
      expect(await tocsin.deliveriesOf(delivery.notificationId)).toEqual([delivery]);
      expect(await deliver(tocsin, topic)).toBeUndefined();
      expect(await deliver(tocsin, other)).toMatchObject({ state: 'sent' });

      await tocsin.admin.ok('PUT', subscriptionPath(), { topic, enabled: true });
      expect((await pipe(complaint(delivery))).body).toEqual({ deliveryId: delivery.id, effect: 'none' });
      expect([await isSubscribed(), await counted('unsubscribed')]).toEqual([true, before + 1]);
    });

    const having = (fields) => (one) => complaint(one, fields);
    test.each([
      [
        'with only our Message-ID',
        'unsubscribed',
        having({ headers: ours, returned: 'text/rfc822-headers' }),
      ],
      ['that asks to opt out', 'unsubscribed', having({ type: 'Opt-Out', returned: 'text/rfc822' })],
      [
        "in Outlook.com's form",
        'unsubscribed',
        (one) =>
          report('mixed', [['message/rfc822', 'X-HmXmrOriginalRecipient: a@example.org', ...ours(one)]]),
      ],
      ...['not-spam', 'auth-failure', 'virus'].map((type) => [
        `of the type ${type}`,
        'none',
        having({ type }),
      ]),
    ])('%s has the effect %s', async (_, effect, bodyOf) => {
      const delivery = await deliver(tocsin, topic);
      expect((await pipe(bodyOf(delivery))).body).toEqual({ deliveryId: delivery.id, effect });
      expect(await isSubscribed()).toBe(effect === 'none');
    });

    test('about an update counts like one about the alert', async () => {
      const [id, producer] = [await tocsin.alert(topic), await tocsin.defaultProducer];
      const path = `/producers/${producer.id}/notifications/${id}/followups`;
      const update = await producer.ok('POST', path, { message: 'It has moved.' });
      await tocsin.settled(update.id);
      expect(await effectOf(complaint((await tocsin.deliveriesOf(update.id))[0]))).toBe('unsubscribed');
    });

    test('that names an address but no mail is only counted', async () => {
      const before = await counted('unmatched');
      const body = complaint({}, { headers: () => [`Delivered-To: ${grower.username}`] });
      expect((await pipe(body)).body).toEqual({ effect: 'none' });
      expect([await isSubscribed(), await counted('unmatched')]).toEqual([true, before + 1]);
    });

    test('from an address that the producer listed is only counted', async () => {
      const request = { includeSubscribers: false, addresses: [{ type: 'EMAIL', value: grower.username }] };
      const [delivery, before] = [
        await deliver(tocsin, topic, {}, request),
        await counted('no-subscription'),
      ];
      expect((await pipe(complaint(delivery))).body).toEqual({ deliveryId: delivery.id, effect: 'none' });
      expect([await isSubscribed(), await counted('no-subscription')]).toEqual([true, before + 1]);
    });
  });
};
