const { mkdirSync, mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { agency, cancel, cap, info } = require('../cap/alerts');
const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');

const POLISH = {
  messages: {
    issued: 'Wydano',
    manage: 'Alerty <i> ustawienia',
    unsubscribeQuestion: 'Zrezygnować?',
    more: { one: 'inny', few: 'inne', many: 'innych', other: 'innego' },
  },
  signInMail: { validity: { many: 'Ważny {count} minut.', other: 'Ważny {count} minuty.' } },
  pages: { inbox: 'Skrzynka' },
};
const ARABIC = 'صقيع الليلة.';

const folder = mkdtempSync(join(tmpdir(), 'tocsin-languages-'));
writeFileSync(join(folder, 'pl.json'), JSON.stringify(POLISH));
writeFileSync(join(folder, 'he.json'), JSON.stringify({ messages: { issued: 'פורסם' } }));
const tocsin = useTocsin({ LANGUAGES_DIR: folder });
afterAll(() => rmSync(folder, { recursive: true }));

const PARAMETERS = [
  { name: 'low', type: 'Double', unit: '°C', labels: { en: 'Low', fr: 'Minimale' } },
  { name: 'onset', type: 'Date' },
  { name: 'day', type: 'Date' },
  { name: 'black', type: 'Boolean' },
  { name: 'level', type: 'CodeList', validValues: ['High'], valueLabels: { High: { fr: 'Élevé' } } },
];
const VALUES = { low: -3.5, onset: '2030-01-31T23:30:00Z', day: '2030-01-31', black: true, level: 'High' };
const FROST = {
  messageType: 'Frost',
  expiresAt: '2099-08-15T04:00:00Z',
  infoElements: [{ parameters: Object.entries(VALUES).map(([name, value]) => ({ name, value })) }],
};

const frostTopic = (fields) => tocsin.topic({ parameterDescriptors: PARAMETERS, ...fields });
const reader = (topic, languageCode) =>
  tocsin.subscriber(topic, {}, { languageCode, timeZone: 'Europe/Paris' });
const mailsTo = ({ username }) => tocsin.smtp.to(username);

function preview(topic, query, notification) {
  const path = `/producers/admin/preview?${new URLSearchParams({ timeZone: 'Europe/Paris', ...query })}`;
  return tocsin.admin.ok('POST', path, { notification: { topic, ...FROST, ...notification } });
}

async function feedOf({ id }) {
  const { feedToken } = await tocsin.admin.ok('POST', `/consumers/${id}/tokens`);
  return (await tocsin.anonymous.get(`/atomservice?userid=${id}&token=${feedToken}`)).text;
}

test('a person may have any language, and nothing that is none', async () => {
  const given = {
    fr: 'FRA',
    fre: 'FRA',
    CAT: 'CAT',
    'pt-BR': 'POR',
    es_ES: 'SPA',
    'zh-Hant': 'ZHO',
    trs: 'TRS',
  };
  for (const [languageCode, shown] of Object.entries(given))
    expect((await tocsin.consumer({ languageCode })).languageCode).toBe(shown);
  for (const languageCode of ['xx', 'Klingonese', 'und'])
    await expect(tocsin.consumer({ languageCode })).rejects.toThrow(/languageCode/);
});

describe('readers whose languages have no file', () => {
  let french, catalan, arabic, german, id;
  const headline = { fr: 'Gel cette nuit', CAT: 'Glaçada', ar: 'صقيع' };
  beforeAll(async () => {
    const topic = await frostTopic({ titles: { en: 'Weather', fr: 'Météo' } });
    [french, catalan, arabic, german] = await Promise.all(
      ['FRA', 'ca', 'ARA', 'de'].map((code) => reader(topic, code)),
    );
    const textMessage = { en: 'Cover seedlings.', 'fr-FR': 'Couvrez les semis.', ar: ARABIC };
    id = await tocsin.alert(topic, { ...FROST, headline, commonPayload: { textMessage } });
  });

  test("get the producer's words, English around them, and their own dates and numbers", () => {
    const [{ subject, text, html }] = mailsTo(french);
    expect(subject).toBe('Météo: Gel cette nuit');
    expect(text).toMatch(/^Couvrez les semis\.[^]*Minimale: -3,5 °C[^]*Valid until: 15 août 2099 à 06:00/);
    expect(html).toMatch(/<html lang="fr">[^]*<span lang="en" dir="auto">Issued/);
  });

  test('get English where the producer has no words for them', () => {
    const [{ subject, text, html }] = mailsTo(catalan);
    expect(subject).toBe('Weather: Glaçada');
    expect(text).toMatch(/^Cover seedlings\.[^]*Low: -3,5 °C[^]*15 d’agost del? 2099/);
    expect(html).toMatch(/<p lang="en" dir="auto"[^>]*>Cover seedlings/);
    expect(mailsTo(german)[0].subject).toBe('Weather: Frost');
  });

  test('read Arabic from right to left', async () => {
    const [{ text, html }] = mailsTo(arabic);
    expect(text).toMatch(/Valid until: \u200f\S+ أغسطس/);
    expect(html).toContain('<html lang="ar" dir="rtl">');
    expect(html).toMatch(new RegExp(`<p lang="ar" dir="auto"[^>]*><span dir="auto"[^>]*>${ARABIC}`));
    expect(await feedOf(arabic)).toMatch(new RegExp(`dir=\\S+auto[^\\n]*${ARABIC}`));
  });

  test('find the headline in the inbox, the feed, the CAP file and a follow-up', async () => {
    const inbox = await (await tocsin.signedIn(french)).read(`/messages?user=${french.username}`);
    expect(inbox.messages).toMatchObject([{ type: 'Frost', subject: 'Météo: Gel cette nuit' }]);
    expect(await feedOf(french)).toContain('<title>Gel cette nuit</title>');

    const producer = await tocsin.defaultProducer;
    const path = `/producers/${producer.id}/notifications/${id}`;
    expect((await producer.read(path)).headline).toEqual({
      fr: headline.fr,
      ca: headline.CAT,
      ar: headline.ar,
    });
    const blocks = (await producer.get(`${path}/cap`)).text.matchAll(
      /<language>(.*?)<[^]*?<headline>(.*?)</g,
    );
    expect(Array.from(blocks, ([, ...block]) => block)).toEqual([
      ['en', 'Weather: Frost'],
      ['fr-FR', 'Météo: Gel cette nuit'],
      ['ar', 'Weather: صقيع'],
      ['ca', 'Weather: Glaçada'],
    ]);

    await tocsin.settled((await producer.ok('POST', `${path}/followups`, { message: 'Colder.' })).id);
    expect(mailsTo(french)[1].subject).toBe('Update: Météo: Gel cette nuit');
  });
});

test.each([
  [7, 'headline: must be a text'],
  [{}, 'headline: is empty'],
  [{ fr: ' ' }, 'headline.fr: is empty'],
  [{ xx: 'Frost' }, 'ISO 639'],
  [{ 'pt-BR': 'Geada', 'pt-PT': 'Gelo' }, 'one language twice'],
  ['x'.repeat(256), 'at most 255'],
])('the headline %j is refused', async (headline, cause) => {
  const notification = { topic: await tocsin.topic(), headline };
  expect(await tocsin.admin.post('/producers/admin/notify', { notification })).toBeRefused(400, cause);
});

test('a message type by language is the headline, and filters see its English text', async () => {
  const topic = await frostTopic();
  const restrictions = { expression: 'messageType == "Frost"' };
  const french = await tocsin.subscriber(topic, { restrictions }, { languageCode: 'fr' });
  const id = await tocsin.alert(topic, { messageType: { fr: 'Gel', ENG: 'Frost' } });
  expect(mailsTo(french)).toMatchObject([{ subject: 'Weather: Gel' }]);
  expect((await tocsin.admin.read(`/admin/notifications/${id}`)).messageType).toBe('Frost');

  for (const messageType of [{}, { xx: 'Frost' }, { en: 7 }, ['Frost'], 7, 'Two\nlines', ' ']) {
    const body = { notification: { topic, messageType } };
    expect(await tocsin.admin.post('/producers/admin/notify', body)).toBeRefused(400, 'messageType');
  }
});

test.each([
  [{ messageType: { de: 'Frost', es: 'Helada' } }, 'Frost'],
  [{ messageType: { fr: 'Gel' }, headline: 'Cold' }, 'Cold'],
  [{ commonPayload: { headline: { fr: 'Gel' } } }, 'Gel'],
  [{ commonPayload: { headline: { fr: 'Gel' } }, headline: 'Cold' }, 'Cold'],
  [{ commonPayload: { headline: 'Own data' } }, 'Frost'],
  [{ commonPayload: { headline: { fr: 'Own data', size: 2 } } }, 'Frost'],
])('of %j, a French reader sees %s', async (notification, heading) => {
  const { subject } = await preview(await frostTopic(), { languageCode: 'fr' }, notification);
  expect(subject).toBe(`Weather: ${heading}`);
});

test('an SMS and a push have the headline, and a date takes no room from an SMS', async () => {
  const topic = await frostTopic();
  const notification = { headline: { fr: 'Gel' }, priority: 'urgent' };
  const sms = (languageCode, more) =>
    preview(topic, { channelType: 'SMS', languageCode }, { ...notification, ...more });
  expect((await sms('fr')).text).toMatch(/\nGel\. Minimale: -3,5 °C[^]*Valid until 15\/08\/2099 06:00$/);
  expect((await sms('ar')).text).toMatch(/^[\n -~°]+Valid until 15\/8\/2099 06:00$/);
  expect((await sms('ar', { commonPayload: { textMessage: ARABIC } })).text).toContain('أغسطس');
  expect(await preview(topic, { channelType: 'WEBPUSH', languageCode: 'fr' }, notification)).toMatchObject({
    subject: '[Urgent] Weather: Gel',
    text: expect.stringMatching(/^Gel\. /),
  });
});

test('a producer is told that an SMS is cut in a language without a file', async () => {
  const commonPayload = { textMessage: { en: 'Frost.', ar: `${ARABIC} `.repeat(30) } };
  const topic = await frostTopic();
  const addresses = [{ type: 'SMS', value: '+34600000001' }];
  await tocsin.subscriber(
    topic,
    {},
    { languageCode: 'ar', addresses: [...addresses, { type: 'EMAIL', value: 'sms@example.org' }] },
  );
  const { warnings } = await preview(topic, {}, { commonPayload });
  expect(warnings.filter((warning) => warning.startsWith('SMS'))).toEqual([
    expect.stringMatching(/^SMS in Arabic: is cut/),
  ]);
});

test('a fax has dates that it can print, and a producer is told of words that it cannot', async () => {
  const [topic, query] = [await frostTopic(), { channelType: 'FAX', languageCode: 'ja' }];
  const inEnglish = await preview(topic, query);
  expect(inEnglish.text).toContain('Valid until: 2099/8/15 06:00 CEST');
  expect(inEnglish.warnings.join()).not.toContain('A fax');
  const { warnings } = await preview(topic, query, { headline: { ja: '霜注意報' } });
  expect(warnings.join()).toContain('A fax to readers of Japanese may be unreadable');
});

test.each([
  ['fr', '{{ values.low }} {{ values.level }} {{ values.low | times: 3 }}', '-3,5 Élevé -10,5'],
  [
    'es',
    '{{ values.black }} {% if values.black == true and values.low < -3 %}{{ 20300 }}{% endif %}',
    'sí 20300',
  ],
  ['de', '{{ values.onset }}; {{ elements[0].values.day }}', '1. Februar 2030 um 00:30 MEZ; 31. Januar 2030'],
  ['fr', "{{ values.onset | date: '%A %-d %B, %H:%M %z' }}", 'vendredi 1 février, 00:30 +0100'],
  ['cs', "{{ values.day | date: '%-d. %B' }}; {{ values.day | date: '%B %%B' }}", '31. ledna; leden %B'],
  ['ca', "{{ values.onset | date: '%-d de %B' }}", '1 de febrer'],
  [
    'de',
    "{{ expiresAt | date: '%d.%m. %H:%M %Z' }} {{ expiresAt | date: '%H', 'UTC' }}",
    '15.08. 06:00 MESZ 04',
  ],
  ['es', '{{ values.onset | date_to_long_string }}; {{ "soon" | date: "%B" }}', '01 febrero 2030; soon'],
  [
    'fr',
    'https://example.org/?t={{ values.low }} {{ values.low | raw }}',
    'https://example.org/?t=-3.5 -3.5',
  ],
  ['fr', "{% for one in elements %}{{ one.values.low | localize | append: '°' }}{% endfor %}", '-3,5°'],
])('for a reader of %s, the template %s prints %s', async (languageCode, text, printed) => {
  expect((await preview(await frostTopic({ templates: [{ text }] }), { languageCode })).text).toBe(printed);
});

test("a template's HTML keeps its attributes for the browser, and its escaping", async () => {
  const html = '<p data-low="{{ values.low }}">{{ values.low | escape }} {{ heading }}</p>';
  const topic = await frostTopic({ templates: [{ language: 'fr', html }] });
  const message = await preview(topic, { languageCode: 'fr' }, { headline: '<b>' });
  expect(message.html).toContain(
    '<td dir="auto" style="padding:24px">\n<p data-low="-3.5">-3,5 &lt;b&gt;</p>',
  );
});

test('a French reader gets the French block of a CAP alert, once', async () => {
  const { topic, issue } = await agency(tocsin);
  const [french, norwegian, catalan] = await Promise.all(
    ['fr', 'nb', 'ca'].map((code) => reader(topic, code)),
  );
  const blocks = [
    info({ language: 'en-CA', description: 'Frost is due.' }),
    info({ language: 'fr-CA', event: 'Gel', description: 'Gel au Québec.' }),
    info({ language: 'fr-FR', event: 'Gelée', description: 'Gelée en France.' }),
    info({ language: 'fra', event: 'Vent', severity: 'Minor', description: 'Du vent aussi.' }),
    info({ language: 'no', event: 'Frost', description: 'Det blir frost.' }),
  ];
  const alert = cap({ info: blocks });
  await issue(alert);
  const said = (person) =>
    mailsTo(person).map(({ text }) =>
      blocks.map(({ description }) => description).filter((words) => text.includes(words)),
    );
  expect([french, norwegian, catalan].map(said)).toEqual([
    [['Gel au Québec.', 'Du vent aussi.']],
    [['Det blir frost.']],
    [['Frost is due.']],
  ]);
  expect(await feedOf(french)).toContain('<title>Gel</title>');
  await issue(cancel(alert, { info: undefined }));
  expect(mailsTo(french)[1].text).toContain('The issuer has withdrawn this alert.');
});

describe('a language that is added as a file', () => {
  test('words mails, with English for what it lacks', async () => {
    const topic = await tocsin.topic();
    const [polish, hebrew] = [await reader(topic, 'POL'), await reader(topic, 'he')];
    const point = { type: 'Point', coordinates: [21, 52] };
    const areas = Array.from({ length: 28 }, (_, index) => ({ name: `Pole ${index}`, geometry: point }));
    await tocsin.alert(topic, { infoElements: [{ areas }] });
    const [{ text, html, headers }] = mailsTo(polish);
    expect(text).toMatch(/Area: Pole 0.*\+3 inne\n[^]*Wydano: /);
    expect(html).toContain('Alerty &lt;i&gt; ustawienia');
    expect(mailsTo(hebrew)[0].html).toMatch(/<html lang="he" dir="rtl">[^]*פורסם/);
    const page = await tocsin.anonymous.get(new URL(headers.get('list').unsubscribe.url).pathname);
    expect(page.text).toMatch(/<html lang="pl">[^]*Zrezygnować\?/);

    await tocsin.anonymous.post('/sign-in/links', { email: polish.username });
    await eventually(() => mailsTo(polish).length === 2);
    expect(mailsTo(polish)[1].text).toContain('Ważny 15 minut.');
  });

  test('is listed, and words the pages', async () => {
    const listed = await tocsin.anonymous.read('/capabilities/languageCodes');
    expect(listed.map(({ iso639_2_code: code }) => code)).toEqual(['ENG', 'CES', 'SPA', 'DEU', 'HEB', 'POL']);
    expect((await tocsin.anonymous.get('/assets/words/packs.js')).text).toContain('"name":"Polski"');
    expect(await tocsin.anonymous.read('/assets/words/pl.json')).toMatchObject({
      inbox: 'Skrzynka',
      save: 'Save',
    });
  });

  test('stops the start if it is broken, naming the file and the key', async () => {
    const broken = join(folder, 'broken');
    mkdirSync(broken);
    writeFileSync(join(broken, 'it.json'), '{"messages": {"urgent": 1}}');
    await expect(tocsin.sibling({ LANGUAGES_DIR: broken })).rejects.toThrow(
      /it\.json: messages\.urgent must be a text/,
    );
  });
});
