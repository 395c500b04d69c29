const { ElementLanguages } = require('../../dist/src/notifications/audience/element-languages');
const { proseOf } = require('../../dist/src/rendering/official/prose');
const { Renderer } = require('../../dist/src/rendering/renderer');
const { fitsIn } = require('../../dist/src/rendering/sms-encoding');
const { reportOf } = require('../../dist/src/reports/report');
const { inSlices } = require('../../dist/src/platform/time/steps');

const CREDIT = {
  text: 'Weather <Office>',
  url: 'https://example.org/terms?a&b',
  notice: 'Delays are possible.',
};
const FIELDS = ['event', 'severity', 'urgency', 'onset', 'expires', 'senderName'];
const CHANNELS = ['EMAIL', 'FAX', 'INBOX', 'WEBHOOK', 'SMS', 'GCM', 'APNS', 'WEBPUSH', 'X', 'FACEBOOK'];

/** An info element as the CAP door stores it. */
function block({ language = 'en', areas = [{ name: 'Valley' }], ...given } = {}) {
  const all = {
    ...{ event: 'Frost', severity: 'Moderate', urgency: 'Expected', senderName: 'Hill Station' },
    ...{ onset: '2030-01-15T21:00:00Z', expires: '2030-01-16T08:00:00Z', ...given },
  };
  const parameters = FIELDS.filter((name) => all[name]).map((name) => ({ name, value: all[name] }));
  const rest = Object.entries(all).filter(([name]) => !FIELDS.includes(name));
  return {
    language,
    areas,
    parameters,
    resources: [],
    payload: { responseTypes: [], ...Object.fromEntries(rest) },
  };
}

function bulletinOf(elements, { credit, templates = [], ...rest } = {}) {
  const typeOf = (name) => ({ onset: 'Date', expires: 'Date', severity: 'CodeList' })[name] ?? 'String';
  const parameters = FIELDS.map((name) => ({ name, type: typeOf(name) }));
  return {
    ...{ id: 'id', producerId: 'agency', sender: 'Council', messageType: 'Frost', priority: 'urgent' },
    ...{ issuedAt: new Date('2030-01-15T17:30:00Z'), expiresAt: new Date('2030-02-01T00:00:00Z'), elements },
    topic: { name: 'urn:example', description: null, titles: {}, parameters, features: [], templates },
    commonPayload: { cap: { sent: '2030-01-15T17:00:00Z', credit } },
    ...rest,
  };
}

function variantOf({ elements }, reader) {
  const all = elements.map((_, element) => ({ element }));
  return {
    channel: 'EMAIL',
    language: 'en',
    timeZone: 'Europe/Madrid',
    features: [],
    elements: all,
    ...reader,
  };
}

function render(elements, reader, more) {
  const bulletin = bulletinOf(elements, more);
  const fail = (fault) => {
    throw new Error(fault);
  };
  return new Renderer(bulletin, fail).render(variantOf(bulletin, reader));
}

describe('the subject', () => {
  const blocks = [
    block(),
    block({ event: 'frost', areas: [{ name: 'Hills' }] }),
    block({ event: 'Gale', severity: 'Severe' }),
  ];

  test('has the most severe event, and counts the other events', () => {
    expect(render(blocks)).toMatchObject({ subject: '[Urgent] Gale (+1)', heading: 'Gale' });
  });

  test('says nothing of blocks that did not match', () => {
    const { subject, html } = render(blocks, { elements: [{ element: 0 }, { element: 1 }] });
    expect(subject).toBe('Frost');
    expect(html).not.toMatch(/urgent|gale/i);
  });

  test.each([
    ['Ice', 'Roads may be slippery', 'Ice: Roads may be slippery'],
    ['STARKES GEWITTER', 'WARNUNG vor STARKEM GEWITTER', 'WARNUNG vor STARKEM GEWITTER'],
    ['snow', 'snow squall watch', 'Snow squall watch'],
    ['Gale Watch', 'Gale Watch issued May 2 at 1:00PM EST until May 3 by an office', 'Gale Watch'],
  ])('of the event %s with the headline %s is %s', (event, headline, subject) => {
    expect(render([block({ event, headline })]).subject).toBe(subject);
  });

  test('leaves out an event that was not translated with its headline', () => {
    const both = [
      block({ language: 'de', event: 'Durchsage' }),
      block({ event: 'Durchsage', headline: 'Smoke' }),
    ];
    expect(render(both, { elements: [{ element: 1 }] }).subject).toBe('Smoke');
  });
});

test("a mail has the reader's words around the agency's", () => {
  const frost = block({ headline: 'Frost', description: 'Down to -5 °C.', instruction: 'Cover plants.' });
  expect(
    render([frost, { ...frost, areas: [{ name: 'Hills' }] }], { language: 'es' }).text.split('\n'),
  ).toEqual([
    ...['Frost', 'Zona: Valley; Hills'],
    expect.stringMatching(/^Desde: 15 de enero de 2030.* 22:00 CET$/),
    expect.stringMatching(/^Hasta: 16 de enero de 2030.* 09:00 CET$/),
    ...['severity: Moderate', '', 'Down to -5 °C.', '', 'Qué hacer:', 'Cover plants.', ''],
    expect.stringMatching(/^Emitido: 15 de enero de 2030.* 18:00 CET$/),
    'Emitido por: Hill Station',
  ]);
});

describe.each(CHANNELS)('%s', (channel) => {
  const ending = { valueName: 'eventEndingTime', value: '2030-01-17T10:15:00Z' };
  const frost = block({ parameters: [ending], instruction: 'Cover plants.' });

  test("has the event's own times, and the credit with its time of issue", () => {
    const { subject, text } = render([frost], { channel }, { credit: CREDIT });
    expect(subject).toBe('Frost');
    expect(text).toMatch(/15 Jan.*22:00[^]*17 Jan.*11:15[^]*15 Jan.*18:00/);
    expect(text).not.toMatch(/16 Jan|Feb/);
    for (const part of [CREDIT.text, CREDIT.url, 'Cover plants.']) expect(text).toContain(part);
  });

  test("has the credit after a topic's own template", () => {
    const templates = [{ channel, text: '{{ values.event }}!' }];
    const { text } = render([frost], { channel }, { credit: CREDIT, templates });
    expect(text).toMatch(/^Frost!\n[^]*Source: Weather <Office> https:/);
  });
});

test('the start falls back to effective, and an end before the start is left out', () => {
  const late = block({ onset: undefined, effective: '2030-01-20T05:00:00Z' });
  expect(render([late], { channel: 'GCM' }).text).toBe(
    'Valley\nFrom 20 Jan 06:00\nHill Station (15 Jan 18:00)',
  );
});

test('a credit stays text in HTML, and only http(s) is linked', () => {
  const htmlOf = (credit, templates) => render([block()], {}, { credit, templates }).html;
  const link =
    /<a href="https:\/\/example.org\/terms\?a&amp;b"[^>]*>Weather &lt;Office&gt;<\/a>[^]*Delays[^]*<\/body>/;
  expect(htmlOf(CREDIT)).toMatch(link);
  expect(htmlOf(CREDIT, [{ html: '<html><body>Frost</body></html>' }])).toMatch(link);
  expect(htmlOf({ ...CREDIT, url: 'javascript:alert(1)' })).not.toMatch(/<a |javascript/);
});

test("a report has the event's end and the credit", async () => {
  const parameters = [{ valueName: 'eventEndingTime', value: '2030-01-17T10:15:00Z' }];
  const bulletin = bulletinOf([block({ parameters })], { credit: CREDIT });
  const { paragraphs, columns } = await inSlices(reportOf(bulletin, variantOf(bulletin), true));
  expect(paragraphs).toEqual(expect.arrayContaining([`Source: ${CREDIT.text} ${CREDIT.url}`, CREDIT.notice]));
  expect(columns.find(({ heading }) => heading === 'expires').cells[0].text).toMatch(/^17 January/);
});

test('an SMS goes without the link that alone would have it cut', () => {
  const instruction = 'Cover plants. '.repeat(25);
  const { text } = render([block({ instruction })], { channel: 'SMS' }, { credit: CREDIT });
  expect([fitsIn(3, text), text.includes(CREDIT.text), text.includes(CREDIT.url)]).toEqual([
    true,
    true,
    false,
  ]);
});

test("the reader's own place is named, and no code or placeholder", () => {
  const name = 'Alder, ZZ; Birch, ZZ';
  const codes = [
    ['SAME', '099001'],
    ['SAME', '099003'],
    ['UGC', 'ZZC001'],
    ['UGC', 'ZZC003'],
  ];
  const areas = [...codes.map(([type, value]) => ({ name, geocode: { type, value } })), { name: 'Polygon' }];
  const hamlets = Array.from('ABCD', (letter) => ({ name: letter }));
  const areaAt = (positions, more = []) =>
    /Area: (.*)/.exec(
      render([block({ areas: [...areas, ...more] })], { elements: [{ element: 0, areas: positions }] }).text,
    )[1];
  expect([areaAt([1]), areaAt([0, 2]), areaAt([4]), areaAt([4], hamlets)]).toEqual([
    'Birch, ZZ',
    'Alder, ZZ',
    name,
    'Your area',
  ]);
});

test("a producer's own data under cap changes nothing", () => {
  const element = { parameters: [], areas: [], resources: [], payload: {} };
  expect(render([element]).subject).toBe('[Urgent] urn:example: Frost');
});

test.each([
  [['DE', 'de-DE', 'DE-LS'], 0],
  [['DE-LS', 'de-DE'], 1],
])('of %j one is shown, though only some have codes', (tags, element) => {
  const geocode = { type: 'AreaId', value: '0' };
  const areasOf = (tag) => [tag === 'DE-LS' ? { name: 'Tal' } : { name: 'Tal', geocode }];
  const bulletin = bulletinOf(tags.map((language) => block({ language, areas: areasOf(language) })));
  expect(new ElementLanguages(bulletin).choose(variantOf(bulletin).elements, 'de')).toEqual([{ element }]);
});

test.each([
  [
    '* WHAT...Blowing snow will make the roads over the passes hard to\nsee.\n* WHERE...The passes.',
    'What: Blowing snow will make the roads over the passes hard to see.\nWhere: The passes.',
  ],
  [
    '...The watch goes on...\n\n&&\n\n* DETAILS...\n- Forecast...It rises.',
    'The watch goes on\n\nDetails:\n- Forecast: It rises.',
  ],
  ['Take with you:\nwater\na torch<br/>Stay calm.', 'Take with you:\nwater\na torch\nStay calm.'],
  [`Station      Stage${' '.repeat(40)}Trend\nMill Bridge   2.4   up`, undefined],
  ['.A front is near.\n.TONIGHT...N wind 25 kt.', 'A front is near.\nTonight: N wind 25 kt.'],
  ['SNOW...THEN RAIN.', undefined],
])('the text %j is tidied', (given, tidy) => {
  expect(proseOf(given)).toBe(tidy ?? given);
});
