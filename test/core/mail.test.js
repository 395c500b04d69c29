const { code, element, rectangle, within } = require('../support/shapes');
const bounceCases = require('../channels/bounces.cases');
const { useTocsin } = require('../support/suite');

const tocsin = useTocsin();
const unsubscribeUrlOf = ({ raw }) => /^List-Unsubscribe: <(.+)>\r$/m.exec(raw)[1];

test('a signed alert reaches a subscriber by mail, in their language and time zone, with units', async () => {
  const topic = await tocsin.topic();
  const grower = await tocsin.subscriber(topic, {}, { languageCode: 'SPA', timeZone: 'Europe/Madrid' });

  const id = await tocsin.alert(topic, {
    commonPayload: { textMessage: { en: 'Tie everything down.', es: 'Asegure los invernaderos.' } },
    expiresAt: '2099-07-01T10:00:00Z',
    infoElements: [element({ windSpeed: 72.5 }, code('ISO2', 'ES'))],
  });

  const [mail, ...others] = tocsin.smtp.of(id);
  expect(others).toEqual([]);
  expect(mail.recipients).toEqual([grower.username]);
  expect(mail.from.value).toEqual([{ name: 'Alerts', address: 'alerts@example.org' }]);
  expect(mail.subject).toBe('Tiempo: Storm');
  expect(mail.text).toMatch(/^Asegure los invernaderos\./);
  for (const part of [mail.text, mail.html]) {
    for (const words of ['Viento', '72,5 km/h', 'España', '12:00 CEST', 'Darse de baja']) {
      expect(part).toContain(words);
    }
  }
});

test.each([
  ['ENG', 'Wind speed'],
  ['es', 'Velocidad del viento'],
  ['ces', 'Rychlost větru'],
  ['DE', 'Windgeschwindigkeit'],
])('a built-in topic is worded in %s', async (languageCode, label) => {
  const topic = 'http://www.driver.eu/topic/storm-alert';
  const addresses = [{ type: 'EMAIL', value: 'duty@example.org', languageCode }];
  const id = await tocsin.alert(topic, { infoElements: [element({ windSpeed: 90 })] }, { addresses });
  expect(tocsin.smtp.of(id)[0].text).toContain(`${label}: 90 km/h`);
});

test('a message shows only the elements, areas and attachments that matched', async () => {
  const topic = await tocsin.topic();
  const grower = await tocsin.subscriber(topic, within(rectangle(0, 0, 1, 1)));
  const file = (filename, text) => ({ filename, mediaType: 'text/plain', content: btoa(text) });
  const link = { filename: 'Radar', mediaType: 'image/png', url: 'https://example.org/radar?a=1&b=2' };
  const areas = [
    { name: 'Far hills', geometry: rectangle(8, 8, 9, 9) },
    { name: 'Home valley', geometry: rectangle(0, 0, 2, 2) },
  ];

  const id = await tocsin.alert(topic, {
    infoElements: [
      { ...element({ windSpeed: 111 }, areas[0]), resources: [file('far.txt', 'far')] },
      { ...element({ windSpeed: 55 }, ...areas), resources: [file('mapa č.txt', 'near'), link] },
    ],
  });

  const [mail] = tocsin.smtp.of(id);
  expect(mail.text).toMatch(/Home valley[^]*55 km\/h/);
  expect(mail.text + mail.html).not.toMatch(/Far hills|111 km/);
  expect(mail.html).toContain('href="https://example.org/radar?a=1&amp;b=2"');
  expect(mail.attachments.map(({ filename, content }) => [filename, String(content)])).toEqual([
    ['mapa č.txt', 'near'],
  ]);
  const [delivery] = await tocsin.admin.read(`/consumers/${grower.id}/notifications`);
  expect(delivery.matchedInfoElements).toEqual([1]);
});

test('two recipients of one rendered variant see nothing of each other', async () => {
  const topic = await tocsin.topic();
  const people = [await tocsin.subscriber(topic), await tocsin.subscriber(topic)];
  const id = await tocsin.alert(topic);

  const stored = await tocsin.sql(
    `SELECT content::text FROM message WHERE notification_id = $1 AND variant ->> 'channel' = 'EMAIL'`,
    [id],
  );
  expect(stored).toHaveLength(1);
  const mails = people.map(({ username }) => tocsin.smtp.to(username)[0]);
  people.forEach((person, index) => {
    const own = mails[index];
    const other = mails[1 - index];
    expect(own.to.text).toBe(person.username);
    expect(own.text).toContain(unsubscribeUrlOf(own));
    for (const trace of [person.username, person.id, person.subscription.id, unsubscribeUrlOf(own)]) {
      expect([other.raw, other.text, other.html, stored[0].content].join()).not.toContain(trace);
    }
  });
  expect(mails[0].messageId).not.toBe(mails[1].messageId);
});

test("a producer's text stays text in the subject, the plain part and the HTML", async () => {
  const topic = await tocsin.topic();
  await tocsin.subscriber(topic);
  const words = "O'Brien & <Co> {{ id }} =?utf-8?Q?x?=";

  const id = await tocsin.alert(topic, {
    messageType: words,
    commonPayload: { textMessage: `${words}\r\n.\r\nBcc: other@example.org` },
    infoElements: [element({ crop: words })],
  });

  const [mail] = tocsin.smtp.of(id);
  expect(mail.subject).toBe(`Weather: ${words}`);
  expect(mail.text).toContain(`${words}\n.\nBcc: other@example.org`);
  expect(mail.html).toContain('O&#39;Brien &amp; &lt;Co&gt; {{ id }}');
  expect(mail.html).not.toMatch(/<Co>|&amp;amp;/);
  expect(mail.headers.has('bcc')).toBe(false);
});

test("a topic's template closest to the language and channel is used", async () => {
  const topic = await tocsin.topic({
    templates: [
      { subject: 'General {{ values.crop }}', text: 'Any {{ values.crop }}' },
      {
        language: 'es',
        channel: 'EMAIL',
        subject: 'Aviso {{ values.crop }}',
        html: '<b>{{ values.crop }}</b>',
      },
    ],
  });
  const english = await tocsin.subscriber(topic);
  const spanish = await tocsin.subscriber(topic, {}, { languageCode: 'es' });

  await tocsin.alert(topic, { infoElements: [element({ crop: 'a<b' })] });

  expect(tocsin.smtp.to(english.username)[0]).toMatchObject({
    subject: 'General a<b',
    html: expect.stringContaining('Any a&lt;b'),
  });
  expect(tocsin.smtp.to(spanish.username)[0]).toMatchObject({
    subject: 'Aviso a<b',
    html: expect.stringContaining('<b>a&lt;b</b>'),
  });
});

test('an alert whose template fails goes out in the default words, with a warning', async () => {
  const topic = await tocsin.topic({ templates: [{ text: '{% for i in (1..999999999) %}x{% endfor %}' }] });
  await tocsin.subscriber(topic);

  const id = await tocsin.alert(topic, { commonPayload: { textMessage: 'Frost tonight.' } });

  expect(tocsin.smtp.of(id)[0].text).toMatch(/^Frost tonight\./);
  const { warnings } = await tocsin.admin.read(`/admin/notifications/${id}`);
  expect(warnings).toEqual([expect.stringContaining('text template failed')]);
});

test('following the unsubscribe link only asks, and posting to it disables that one subscription', async () => {
  const [topic, otherTopic] = [await tocsin.topic(), await tocsin.topic()];
  const grower = await tocsin.subscriber(topic);
  const subscriptions = `/consumers/${grower.id}/subscriptions`;
  await tocsin.admin.ok('POST', subscriptions, { topic: otherTopic });
  const states = async () => (await tocsin.admin.read(subscriptions)).map(({ enabled }) => enabled);
  const url = unsubscribeUrlOf(tocsin.smtp.of(await tocsin.alert(topic))[0]);

  const question = await tocsin.anonymous.read(url);
  expect(question).toContain('<form method="post">');
  expect(question).not.toContain(grower.username);
  expect(await states()).toEqual([true, true]);

  const forged = url.slice(0, -1) + (url.endsWith('A') ? 'B' : 'A');
  expect(await tocsin.anonymous.post(forged, 'List-Unsubscribe=One-Click')).toBeRefused(404);
  expect(await tocsin.anonymous.ok('POST', url, 'List-Unsubscribe=One-Click')).toContain('unsubscribed');
  expect(await states()).toEqual([false, true]);
  expect(tocsin.smtp.of(await tocsin.alert(topic))).toEqual([]);
});

test('a listed address is told once, also when its owner subscribes', async () => {
  const topic = await tocsin.topic();
  const grower = await tocsin.subscriber(topic);
  const listed = [grower.username, 'duty@example.org', 'DUTY@example.org'];
  const addresses = listed.map((value) => ({ type: 'EMAIL', value }));

  const toAll = await tocsin.alert(topic, {}, { addresses });
  const toListed = await tocsin.alert(topic, {}, { addresses: [addresses[1]], includeSubscribers: false });

  expect(tocsin.smtp.recipientsOf(toAll)).toEqual(['duty@example.org', grower.username]);
  expect(tocsin.smtp.recipientsOf(toListed)).toEqual(['duty@example.org']);
});

describe('returned mail:', () => bounceCases(tocsin));

test('a producer is warned of a file that makes the mail larger than 10 MB once it is encoded', async () => {
  const [topic, producer] = await Promise.all([tocsin.topic(), tocsin.producer()]);
  const warningsAt = async (route, bytes) => {
    const file = {
      filename: 'map.png',
      mediaType: 'image/png',
      content: Buffer.alloc(bytes).toString('base64'),
    };
    const notification = { topic, infoElements: [{ resources: [file] }] };
    return (await producer.ok('POST', `/producers/${producer.id}/${route}`, { notification })).warnings;
  };
  expect(await warningsAt('audience', 7_000_000)).toEqual([]);
  expect(await warningsAt('notify', 8_000_000)).toEqual([
    expect.stringMatching(/about 10\.95 MB once encoded, and many relays take at most 10 MB/),
  ]);
});
