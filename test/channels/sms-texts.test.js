const { SegmentedMessage } = require('sms-segments-calculator');
const { agency, cap, info, square } = require('../cap/alerts');
const { eventually } = require('../support/eventually');
const { code, element, point, within } = require('../support/shapes');
const { useTocsin } = require('../support/suite');
const { HttpMock } = require('./http-mock');
const { newPhone, saying } = require('./records');

const twilio = new HttpMock(() => [201, { sid: 'SM1', status: 'queued' }]);
const tocsin = useTocsin(async () => ({
  TWILIO_ACCOUNT_SID: 'AC1',
  TWILIO_AUTH_TOKEN: 'twilio-token',
  TWILIO_FROM: '+15005550006',
  TWILIO_BASE_URL: (await twilio.start()).url,
  ORGANISATION_NAME: 'Protección Civil',
}));
afterAll(() => twilio.stop());

const LONG =
  'Se esperan heladas de hasta cinco grados bajo cero esta madrugada en los valles del interior, según la última ' +
  'previsión. Los frutales <b>en flor</b> corren un riesgo muy alto de daños. Active ahora el riego por aspersión.';
const named = (name) => ({ name, geometry: point(-5, 37) });

let topic, producer;
beforeAll(async () => (producer = await tocsin.producer({ scopes: ['notify', 'direct'] })));
beforeEach(async () => {
  twilio.reset();
  topic = await tocsin.topic();
});

const reader = (languageCode, terms, timeZone = 'Europe/Madrid') =>
  tocsin.subscriber(
    topic,
    { channelTypes: ['SMS'], ...terms },
    { languageCode, timeZone, addresses: [{ type: 'EMAIL', value: 'unused@example.org' }, newPhone()] },
  );
const ask = (route, notification, request) =>
  producer.ok('POST', `/producers/${producer.id}/${route}`, {
    notification: { topic, messageType: 'Storm', ...notification },
    ...request,
  });
const bodies = () => twilio.calls.map(({ form }) => form.Body);
const linkIn = (text) => /\.\.\. (http\S+\/m\/[A-Za-z\d]{12})$/.exec(text)[1];

async function sent(notification) {
  const answer = await ask('notify', notification);
  await tocsin.settled(answer.id);
  return { ...answer, text: bodies().at(-1) };
}

async function followUp(id, body) {
  const answer = await producer.ok('POST', `/producers/${producer.id}/notifications/${id}/followups`, body);
  await tocsin.settled(answer.id);
  return { ...answer, text: bodies().at(-1) };
}

describe('the first line', () => {
  const preview = async (notification, languageCode = 'en') =>
    (
      await ask(`preview?channelType=SMS&timeZone=Asia/Tokyo&languageCode=${languageCode}`, {
        sendAt: '2090-03-15T21:05:00Z',
        ...notification,
      })
    ).text;

  test.each([
    ['en', '16 Mar 06:05', 'Valid until 16 Mar 09:00'],
    ['es', '16 mar 06:05', 'Vigente hasta 16 mar 09:00'],
    ['cs', '16. 3. 06:05', 'Platnost do 16. 3. 09:00'],
    ['de', '16. März 06:05', 'Gültig bis 16. März 09:00'],
  ])(
    "in %s says who, when in the reader's zone, and where, all in one segment",
    async (language, time, end) => {
      const infoElements = [element({}, named('Sevilla'))];
      const text = await preview(
        { ...saying('Go'), infoElements, expiresAt: '2090-03-16T00:00:00Z' },
        language,
      );
      expect(text).toBe(`Proteccion Civil (${time}), Sevilla\nGo\nStorm\n${end}`);
      expect(new SegmentedMessage(text)).toMatchObject({ encodingName: 'GSM-7', segmentsCount: 1 });
    },
  );

  test("keeps the sender's accents where they cost nothing, and counts further places", async () => {
    const infoElements = [element({}, named('Córdoba'), code('ISO2', 'PT'))];
    expect(await preview({ infoElements, priority: 'urgent' })).toBe(
      'Protección Civil (16 Mar 06:05), Córdoba +1\nStorm. Córdoba; Portugal',
    );
  });

  test('shrinks to the name in an ordinary message that it would take to a second segment, but never in an urgent one', async () => {
    const notification = { ...saying('a'.repeat(125)), infoElements: [element({}, named('Sevilla'))] };
    expect(await preview(notification)).toBe(`Proteccion Civil: ${'a'.repeat(125)}\nStorm. Sevilla`);
    expect(await preview({ ...notification, priority: 'urgent' })).toMatch(/^Proteccion Civil .*Sevilla\na/);
  });

  test.each([
    [{ channel: 'SMS', text: 'Mine' }, 'Proteccion Civil: Mine'],
    [{ channel: 'SMS', text: 'Mine. {{ sms.signature }}' }, 'Mine. Proteccion Civil (16 Mar 06:05)'],
    [{ text: 'For all channels' }, 'Proteccion Civil (16 Mar 06:05)\nFor all channels'],
  ])('with the template %j', async (template, expected) => {
    topic = await tocsin.topic({ templates: [template] });
    expect(await preview({ priority: 'urgent' })).toBe(expected);
  });

  test('is not put before a confirmation code', async () => {
    const grower = await tocsin.consumer();
    const own = await tocsin.signedIn(grower);
    await own.ok('PUT', `/consumers/${grower.id}/addresses`, [...grower.addresses, newPhone()]);
    expect(await eventually(() => bodies()[0])).toMatch(/^\d{6} is your code.*\nProteccion Civil$/);
  });
});

describe('a text that is cut', () => {
  test('keeps its first line, and links to a page with all of it and nothing else', async () => {
    const grower = await reader('es');
    const { text } = await sent({ ...saying(LONG), infoElements: [element({}, named('Sevilla'))] });
    expect(text).toMatch(/^Protección Civil \(\d+ \w+ \d\d:\d\d\), Sevilla\nSe esperan heladas/);
    expect(new SegmentedMessage(text).segmentsCount).toBe(3);

    const link = linkIn(text);
    const page = await tocsin.anonymous.get(link);
    expect(page.headers).toMatchObject({
      'x-robots-tag': 'noindex, nofollow',
      'cache-control': 'no-store',
      'content-security-policy': expect.stringContaining("default-src 'none'"),
    });
    expect(page.text).toContain('<html lang="es">');
    expect(page.text).toContain(LONG.replaceAll('<', '&lt;').replaceAll('>', '&gt;'));
    expect(page.text).not.toMatch(/<script|href|class="notice"/);
    expect(page.text).not.toContain(grower.username);

    const missing = await tocsin.anonymous.get(link.slice(0, -1), { 'Accept-Language': 'de-AT' });
    expect([missing.status, missing.text]).toEqual([404, expect.stringContaining('Link ist unvollständig')]);
    expect(JSON.stringify(tocsin.program.logs)).not.toContain(link.slice(-12, -1));
  });

  test('has a page that says what became of the alert, until the alert is deleted', async () => {
    await reader('es');
    const { id, text } = await sent(saying(LONG));
    const page = (sms) => tocsin.anonymous.read(linkIn(sms));

    const update = await followUp(id, { message: 'Hasta las nueve.' });
    expect(update.warnings).toEqual([expect.stringMatching(/^SMS in Spanish: is cut/)]);
    expect(await page(text)).toContain('se ha actualizado');
    expect(await page(text)).not.toContain('Hasta las nueve');

    const ending = await followUp(id, { kind: 'cancel', reason: 'ended', message: 'Ya no hiela.' });
    expect(ending.text).toMatch(/^Protección Civil .*\nFIN DE LA ALERTA: El peligro ha pasado. Ya no hiela./);
    for (const sms of [text, update.text]) expect(await page(sms)).toContain('ya ha finalizado');
    expect(await page(ending.text)).not.toContain('class="notice"');

    await tocsin.admin.ok('DELETE', `/admin/notifications?topic=${topic}`);
    expect((await tocsin.anonymous.get(linkIn(text))).status).toBe(404);
  });

  test('has a page that says when the alert has expired', async () => {
    await reader('en');
    const { id, text } = await sent(saying(LONG));
    await tocsin.sql('UPDATE notification SET expires_at = now() WHERE id = $1', [id]);
    expect(await tocsin.anonymous.read(linkIn(text))).toContain('was valid has passed');
  });

  test('as a digest, has a page with every part, which does not end with the last of them', async () => {
    const at = new Date(Date.now() + 12 * 3_600_000).toISOString().slice(11, 16);
    const grower = await reader('en', { digest: { period: 'daily', at } }, 'UTC');
    const ids = [(await ask('notify', saying(LONG))).id, (await ask('notify', saying('Hail'))).id];
    for (const id of ids) await eventually(async () => (await tocsin.deliveriesOf(id))[0].state === 'held');
    await tocsin.sql('UPDATE delivery SET due_at = now() WHERE consumer_id = $1', [grower.id]);
    const page = await tocsin.anonymous.read(linkIn(await eventually(() => bodies()[0])));
    expect(page).toMatch(/may since have been updated or ended[^]*Hail[^]*riego por aspersión/);
  });

  test.each([
    ['the built-in topic', async () => agency(tocsin)],
    ['another topic', async () => agency(tocsin, topic)],
  ])("keeps an agency's instruction in %s", async (_, made) => {
    const source = await made();
    topic = source.topic;
    await reader('es', within(point(0.5, 40.5)));
    const block = info({
      language: 'es-ES',
      event: 'Lluvias',
      headline: 'Aviso rojo por lluvias',
      description: LONG,
      instruction: 'Suba a una planta alta y no use el vehículo.',
      area: { areaDesc: `Litoral norte de Castellón, ${'y sus valles, '.repeat(6)}`, polygon: square(40, 0) },
    });
    await source.issue(cap({ info: block }));
    expect(bodies()[0]).toMatch(
      /^Aviso rojo por lluvias - Litoral norte de Castellón.*\n(Vigente.*\n)?Protec.*\nSuba a una planta alta y no use el vehículo\.$/,
    );
  });
});

describe('the producer', () => {
  const texts = saying({ es: LONG, en: 'Frost tonight.', cs: 'ř'.repeat(300) });

  test('is told, before and at sending, in which language the text is cut and where', async () => {
    await Promise.all([reader('es', {}, 'UTC'), reader('en')]);
    const { warnings } = await ask('audience', texts);
    expect(warnings).toEqual([
      expect.stringMatching(
        /^SMS in Spanish: is cut after about \d+ characters.* holds 201 characters, or 459 .*"ó"/,
      ),
    ]);
    expect((await sent(texts)).warnings).toEqual(warnings);
    const [, length, lastWords] = /about (\d+) characters, at "(.*?)"/.exec(warnings[0]);
    const text = bodies().find((body) => body.includes('heladas'));
    expect(text.slice(0, text.indexOf('... http'))).toHaveLength(Number(length));
    expect(text).toContain(`${lastWords}... http`);
  });

  test('is told of a listed phone in its language', async () => {
    const addresses = [{ type: 'SMS', value: '+34600000001', languageCode: 'cs' }];
    const { warnings } = await ask('audience', texts, { includeSubscribers: false, addresses });
    expect(warnings).toEqual([expect.stringMatching(/^SMS in Czech/)]);
  });

  test('is not told of a text that fits, or that nobody gets by SMS', async () => {
    await tocsin.subscriber(topic, {}, { languageCode: 'es' });
    await reader('cs', { channelTypes: ['EMAIL'] });
    await reader('en');
    expect((await ask('audience', texts)).warnings).toEqual([]);
  });
});
