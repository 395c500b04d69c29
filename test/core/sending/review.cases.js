const { element, point, rectangle, within } = require('../../support/shapes');
const { unique } = require('../../support/tocsin');

const PHONE = '+34600000001';
const withoutOwnLinks = (text) =>
  text.replace(/http:\S+\/unsubscribe\/[\w.-]+/g, '…').replace(/\/m\/\w{12}/, '/m/xxxxxxxxxxxx');
/** A review and the sending may fall in different minutes. */
const comparable = (text) =>
  withoutOwnLinks(text)
    .replace(/\d\d?:\d\d/g, 'TIME')
    .trim();

module.exports = (tocsin, twilio) => {
  let topic, sender;
  beforeEach(async () => {
    topic = await tocsin.topic();
    sender = await tocsin.operator('sender', { topics: [topic] });
  });

  function spanishReader(terms) {
    const username = `${unique('reader')}@example.org`;
    const addresses = [
      { type: 'EMAIL', value: username },
      { type: 'SMS', value: PHONE },
    ];
    return tocsin.subscriber(topic, terms, {
      username,
      addresses,
      languageCode: 'SPA',
      timeZone: 'Europe/Madrid',
    });
  }

  async function expectSentAsReviewed({ messages }, id, readers) {
    await tocsin.settled(id);
    for (const [language, { username }] of Object.entries(readers)) {
      const shown = messages.find((one) => one.channel === 'EMAIL' && one.language === language);
      const mail = tocsin.smtp.of(id).find(({ recipients }) => recipients.includes(username));
      expect([shown.subject, shown.text, shown.html].map(comparable)).toEqual(
        [mail.subject, mail.text, mail.html].map(comparable),
      );
    }
    const sms = messages.find(({ channel }) => channel === 'SMS');
    expect(comparable(sms.text)).toBe(comparable(twilio.calls.at(-1).form.Body));
  }

  test('shows what then arrives, with footer, time zone and cut, and so does that of a follow-up', async () => {
    const es = await spanishReader(within({ geometry: point(-5, 37) }));
    const en = await tocsin.consumer({ groups: ['Wardens'] });
    const request = {
      includeSubscribers: true,
      to: { groups: ['wardens'] },
      notification: {
        topic,
        expiresAt: '2099-01-01T00:00:00Z',
        commonPayload: { textMessage: { en: 'Stay in.', es: 'No salga de casa. '.repeat(30) } },
        infoElements: [element({ windSpeed: 90 }, { name: 'Vega', geometry: rectangle(-6, 36, -4, 38) })],
      },
    };
    const review = await sender.ok('POST', '/producers/admin/review', request);
    expect(review.messages).toHaveLength(3);
    expect(review.messages.find(({ channel }) => channel === 'SMS')).toMatchObject({
      isCut: true,
      segments: 2,
    });
    expect(review.messages.find((one) => one.html && one.language === 'es').text).toMatch(/2099.* 0?1:00/);
    expect(await tocsin.admin.read(`/admin/notifications?topic=${topic}`)).toEqual([]);
    const { id } = await sender.ok('POST', '/producers/admin/notify', request);
    await expectSentAsReviewed(review, id, { es, en });

    await tocsin.subscriber(topic);
    const path = `/producers/admin/notifications/${id}/followups`;
    const ending = { kind: 'cancel', reason: 'ended', message: 'The wind has dropped.' };
    const ofEnding = await sender.ok('POST', `${path}/review`, ending);
    expect(ofEnding.people).toEqual({ total: 2, reachable: 2, noAddress: 0, noProvider: 0 });
    expect(await tocsin.admin.read(`/admin/notifications?topic=${topic}`)).toHaveLength(1);
    await expectSentAsReviewed(ofEnding, (await sender.ok('POST', path, ending)).id, { es, en });
  });

  test('counts who cannot be reached, as the record then does', async () => {
    const byFax = [
      { type: 'EMAIL', value: 'office@example.org' },
      { type: 'FAX', value: '+34910000001' },
    ];
    await tocsin.subscriber(topic);
    await tocsin.subscriber(topic, { channelTypes: ['FAX'] }, { addresses: byFax });
    await tocsin.admin.ok('DELETE', `/consumers/${(await tocsin.subscriber(topic)).id}/addresses`);
    const request = { addresses: [{ type: 'EMAIL', value: 'gate@example.org' }], notification: { topic } };
    expect(await sender.ok('POST', '/producers/admin/review', request)).toMatchObject({
      people: { total: 4, reachable: 2, noAddress: 1, noProvider: 1 },
      channels: [
        { type: 'EMAIL', people: 2, hasProvider: true },
        { type: 'FAX', people: 1, hasProvider: false },
      ],
    });
    const { people } = await tocsin.settled((await sender.ok('POST', '/producers/admin/notify', request)).id);
    expect(people).toMatchObject({ total: 4, reached: 2, unreached: 2 });
  });

  test("is refused on another's topic", async () => {
    const request = { notification: { topic: await tocsin.topic() } };
    expect(await sender.post('/producers/admin/review', request)).toBeRefused(403, 'may not send');
    expect(await sender.post('/producers/admin/test', request)).toBeRefused(403, 'may not send');
  });

  test('a test goes only to the operator, is marked, needs no approval and is no alert of the topic', async () => {
    topic = await tocsin.topic({ approvalAbove: 0 });
    const admin = await tocsin.operator('admin');
    await tocsin.subscriber(topic);
    const request = { notification: { topic, commonPayload: { textMessage: 'Frost' } }, languageCode: 'es' };
    const { id } = await admin.ok('POST', '/producers/admin/test', { ...request, phone: PHONE });
    await tocsin.settled(id);
    expect(tocsin.smtp.of(id)).toMatchObject([
      {
        recipients: [admin.email],
        subject: '[PRUEBA] Tiempo',
        text: expect.stringMatching(/^PRUEBA: .*Frost/s),
      },
    ]);
    expect(twilio.calls).toMatchObject([{ form: { To: PHONE, Body: expect.stringMatching(/^PRUEBA: /) } }]);
    expect(await admin.read(`/admin/notifications?topic=${topic}`)).toEqual([]);
    expect(await admin.post('/producers/admin/test', { ...request, phone: '12' })).toBeRefused(400, 'phone');
    expect(await tocsin.admin.post('/producers/admin/test', request)).toBeRefused(409, 'own address');
    await tocsin.admin.ok('DELETE', `/admin/operators/${admin.id}`);
  });
};
