const { createHmac } = require('node:crypto');
const smpp = require('smpp');
const { eventually } = require('../support/eventually');
const { code, element } = require('../support/shapes');
const { hang } = require('./http-mock');
const { attemptsOf, deliver, newPhone, saying, subscriberAt } = require('./records');

module.exports = (tocsin, twilio, centre) => {
  let topic, grower;
  beforeEach(async () => {
    topic = await tocsin.topic();
    grower = await subscriberAt(tocsin, topic, newPhone());
  });

  function report({ form }, fields, { token = 'twilio-token', url = form.StatusCallback } = {}) {
    const sent = { MessageSid: 'SM1', To: form.To, ...fields };
    const signed = form.StatusCallback + Object.entries(sent).sort().flat().join('');
    return tocsin.anonymous.post(url, new URLSearchParams(sent).toString(), {
      'Content-Type': 'application/x-www-form-urlencoded',
      'X-Twilio-Signature': createHmac('sha1', token).update(signed).digest('base64'),
    });
  }
  const now = async ({ notificationId }) => (await tocsin.deliveriesOf(notificationId))[0];

  test('gets the number in E.164 and the text as written, most important facts first', async () => {
    const delivery = await deliver(tocsin, topic, {
      ...saying("O'Brien & <Co>"),
      infoElements: [
        { ...element({ windSpeed: 90 }, code('ISO2', 'ES')), payload: { textMessage: 'Stay in.' } },
      ],
      expiresAt: '2099-01-01T00:00:00Z',
    });
    expect(delivery).toMatchObject({ state: 'sent', history: [{ provider: 'twilio', reference: 'SM1' }] });
    const [{ path, headers, form }] = twilio.calls;
    expect([path, headers.authorization]).toEqual([
      '/2010-04-01/Accounts/AC1/Messages.json',
      `Basic ${btoa('AC1:twilio-token')}`,
    ]);
    expect(form).toMatchObject({
      To: expect.stringMatching(/^\+34600\d{6}$/),
      From: '+15005550006',
      ValidityPeriod: '36000',
    });
    expect(form.Body.split('\n')).toEqual([
      expect.stringMatching(/^Alerts \(\d+ \w+ \d\d:\d\d UTC\), Spain$/),
      "O'Brien & <Co>",
      'Stay in.',
      'Storm. Wind: 90 km/h',
      'Valid until 1 Jan 2099 00:00 UTC',
    ]);
  });

  test('a receipt that comes before the answer stands', async () => {
    twilio.answerWith(async (call) => (await report(call, { MessageStatus: 'delivered' })) && twilio.usual());
    expect(await deliver(tocsin, topic)).toMatchObject({
      state: 'delivered',
      status: 'DELIVERED',
      attempts: 1,
    });
  });

  test('receipts that come twice or out of order change the state once', async () => {
    const delivery = await deliver(tocsin, topic);
    const [call] = twilio.calls;
    await report(call, { MessageStatus: 'delivered' });
    const delivered = await now(delivery);
    for (const MessageStatus of ['delivered', 'sent', 'undelivered'])
      expect((await report(call, { MessageStatus })).status).toBe(204);
    expect(delivered.state).toBe('delivered');
    expect(await now(delivery)).toEqual(delivered);
  });

  test.each([
    ['30003', undefined],
    ['21610', false],
  ])('a receipt with error %s fails the delivery', async (ErrorCode, enabled) => {
    const delivery = await deliver(tocsin, topic);
    await report(twilio.calls[0], { MessageStatus: 'undelivered', ErrorCode });
    expect(await now(delivery)).toMatchObject({ state: 'failed', error: expect.stringContaining(ErrorCode) });
    expect((await grower.stored()).enabled).toBe(enabled);
  });

  test.each(['30001', '30002', '30022', '30007'])(
    'after a receipt with error %s the other provider sends it, and late receipts change nothing',
    async (ErrorCode) => {
      const { notificationId } = await deliver(tocsin, topic);
      const [call] = twilio.calls;
      await report(call, { MessageStatus: 'failed', ErrorCode });
      await tocsin.settled(notificationId);
      for (const late of [ErrorCode, '30003'])
        await report(call, { MessageStatus: 'failed', ErrorCode: late });
      const delivery = await now({ notificationId });
      expect([delivery.state, ...attemptsOf(delivery)]).toEqual([
        'sent',
        'twilio sent',
        'twilio retry',
        'smpp sent',
      ]);
      expect(centre.submits).toHaveLength(1);
    },
  );

  test("a receipt of Twilio's own fault that comes before the answer sends it again", async () => {
    const fields = { MessageStatus: 'failed', ErrorCode: '30001' };
    twilio.answerWith(async (call) => (await report(call, fields)) && twilio.usual());
    const delivery = await deliver(tocsin, topic);
    await report(twilio.calls[0], fields);
    expect((await now(delivery)).state).toBe('sent');
    expect(centre.submits).toHaveLength(1);
  });

  test('a message that both providers give back goes on, and only its latest receipt can fail it', async () => {
    twilio.answerWith([201, { sid: 'SM1' }], [201, { sid: 'SM2' }]);
    const delivery = await deliver(tocsin, topic);
    const [call] = twilio.calls;
    await report(call, { MessageStatus: 'failed', ErrorCode: '30001' });
    await tocsin.settled(delivery.notificationId);
    const receipt = (message_state) =>
      centre.deliver({ esm_class: 4, receipted_message_id: centre.submits[0].id, message_state });
    await receipt(smpp.MESSAGE_STATE.REJECTED);
    await tocsin.settled(delivery.notificationId);

    await receipt(smpp.MESSAGE_STATE.UNDELIVERABLE);
    await report(call, { MessageStatus: 'undelivered', ErrorCode: '30003' });
    expect([(await now(delivery)).state, twilio.calls.length]).toEqual(['sent', 2]);
    await report(call, { MessageSid: 'SM2', MessageStatus: 'undelivered', ErrorCode: '30003' });
    expect((await now(delivery)).state).toBe('failed');
  });

  test('a number to which neither provider has a route fails, and is kept', async () => {
    twilio.answerWith([400, { code: 21635 }]);
    centre.onSubmit = () => smpp.ESME_RINVDSTADR;
    const delivery = await deliver(tocsin, topic);
    expect([delivery.state, ...attemptsOf(delivery)]).toEqual(['failed', 'twilio reject', 'smpp reject']);
    expect((await grower.stored()).enabled).toBeUndefined();
  });

  test('a number that the message centre calls invalid goes through Twilio', async () => {
    const delivery = await deliver(tocsin, topic);
    centre.onSubmit = () => smpp.ESME_RINVDSTADR;
    twilio.answerWith([201, { sid: 'SM2' }]);
    // The receipt puts the centre first.
    await report(twilio.calls[0], { MessageStatus: 'failed', ErrorCode: '30001' });
    await tocsin.settled(delivery.notificationId);
    expect(attemptsOf(await now(delivery)).slice(2)).toEqual(['smpp reject', 'twilio sent']);
    expect((await grower.stored()).enabled).toBeUndefined();
  });

  test.each(['held', 'cancelled'])(
    'a late receipt shows that a delivery now %s had arrived',
    async (state) => {
      const delivery = await deliver(tocsin, topic);
      for (const step of ['failed', 'queued', 'sending', state])
        await tocsin.sql('UPDATE delivery SET state = $2 WHERE id = $1', [delivery.id, step]);
      await report(twilio.calls[0], { MessageStatus: 'delivered' });
      expect((await now(delivery)).state).toBe('delivered');
    },
  );

  test.each([
    ['delivered', 'delivered'],
    ['undelivered', 'failed'],
  ])(
    'a digest outlasts its newest part, and the receipt "%s" counts for all of it',
    async (MessageStatus, state) => {
      const [{ id }] = await tocsin.admin.read(`/consumers/${grower.id}/subscriptions`);
      const at = new Date(Date.now() + 12 * 3_600_000).toISOString().slice(11, 16);
      await tocsin.admin.ok('PUT', `/subscriptions/${id}`, {
        topic,
        channelTypes: ['SMS'],
        digest: { period: 'daily', at },
      });
      const all = () => tocsin.admin.read(`/consumers/${grower.id}/notifications`);
      const allAre = (wanted) => eventually(async () => (await all()).every((one) => one.state === wanted));
      for (const expiresAt of [undefined, '2099-01-01T00:00:00Z']) {
        const notificationId = await tocsin.publish(topic, { expiresAt });
        await eventually(async () => (await now({ notificationId })).state === 'held');
      }
      await tocsin.sql('UPDATE delivery SET due_at = now() WHERE consumer_id = $1', [grower.id]);
      await allAre('sent');

      await report(twilio.calls[0], { MessageStatus, ErrorCode: state === 'failed' ? '30003' : '' });

      expect(twilio.calls.map(({ form }) => form.ValidityPeriod)).toEqual([undefined]);
      expect(await all()).toMatchObject([{ state }, { state }]);
    },
  );

  test("a receipt with another key, or for another delivery's URL, is refused", async () => {
    const [first, second] = [await deliver(tocsin, topic), await deliver(tocsin, topic)];
    const [call, { form }] = twilio.calls;
    for (const forgery of [{ token: 'guess' }, { url: form.StatusCallback }])
      expect(await report(call, { MessageStatus: 'delivered' }, forgery)).toBeRefused(
        401,
        'X-Twilio-Signature',
      );
    expect(await tocsin.anonymous.post(form.StatusCallback)).toBeRefused(401);
    expect([await now(first), await now(second)]).toMatchObject([{ state: 'sent' }, { state: 'sent' }]);
  });

  test('after a hang, the repeat asks for its receipt under the same id', async () => {
    twilio.answerWith(hang);
    centre.onSubmit = () => smpp.ESME_RSYSERR;
    const delivery = await deliver(tocsin, topic);
    expect(attemptsOf(delivery)).toEqual(['twilio retry', 'smpp retry', 'twilio sent']);
    for (const call of twilio.calls)
      expect((await report(call, { MessageStatus: 'delivered' })).status).toBe(204);
    expect(new Set(twilio.calls.map(({ form }) => form.StatusCallback)).size).toBe(1);
    expect((await now(delivery)).state).toBe('delivered');
  });

  test('a number that has opted out is disabled, and no other provider is asked', async () => {
    twilio.answerWith([400, { code: 21610, message: 'No' }]);
    const delivery = await deliver(tocsin, topic);
    expect([attemptsOf(delivery), delivery.error]).toEqual([
      ['twilio gone'],
      'Twilio answered 400: 21610 No',
    ]);
    expect((await grower.stored()).enabled).toBe(false);
  });

  test('a PUBLIC_URL that it cannot call costs the receipt, and not the message', async () => {
    twilio.answerWith([400, { code: 21609 }]);
    expect(attemptsOf(await deliver(tocsin, topic))).toEqual(['twilio sent']);
    expect(twilio.calls.map(({ form }) => 'StatusCallback' in form)).toEqual([true, false]);
  });

  // These come last, since they leave Twilio slowed, and a message may then pass it by.
  test.each([
    ['may not send to that region', [400, { code: 21408 }], undefined],
    ['gives no sid', [200, ''], undefined],
    ['is down', [503, '<html>'], 'unavailable'],
    ['refuses our login', [401, { code: 20003 }], 'unavailable'],
    ['throttles', [429, { code: 20429 }], 'throttled'],
  ])(
    'when it %s, the second provider sends once and both attempts are on record',
    async (_, answer, pushBack) => {
      const deliverThroughTwilio = () =>
        eventually(async () => {
          centre.reset();
          const delivery = await deliver(tocsin, topic);
          return delivery.history[0].provider === 'twilio' && delivery;
        });
      twilio.answerWith(answer);
      const delivery = await deliverThroughTwilio();
      expect(attemptsOf(delivery)).toEqual(['twilio retry', 'smpp sent']);
      expect([delivery.history[0].pushBack, centre.submits.length]).toEqual([pushBack, 1]);
      expect(attemptsOf(await deliverThroughTwilio())).toEqual(['twilio sent']);
    },
  );

  test('throttling by both providers, more often than there are retries, uses no attempt', async () => {
    const busy = [429, { code: 20429 }, { 'Retry-After': '0' }];
    twilio.answerWith(busy, busy);
    centre.onSubmit = () => (centre.submits.length <= 2 ? smpp.ESME_RTHROTTLED : 0);
    expect(await deliver(tocsin, topic)).toMatchObject({ state: 'sent', attempts: 1 });
    expect(twilio.calls.length + centre.submits.length).toBeGreaterThan(3);
  });
};
