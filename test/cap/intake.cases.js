const { encode } = require('iconv-lite');
const { code, codeSet, element, point, rectangle, within } = require('../support/shapes');
const { usernames } = require('../support/suite');
const { agency, cap, CAP_TOPIC, info, minute, NAMESPACE, square } = require('./alerts');

const filter = (expression) => ({ restrictions: { expression } });
const geocode = (valueName, value) => ({ valueName, value });
const over = (area) => cap({ info: info({ area: { areaDesc: 'The valley', ...area } }) });

module.exports = (tocsin) => {
  test('the built-in topic takes an alert by default, and people subscribe by any geocode', async () => {
    const type = 'profile:CAP-CP:Location:0.3';
    const here = await tocsin.subscriber(CAP_TOPIC, within(code(type, '1003031')));
    await tocsin.subscriber(CAP_TOPIC, within(code(type, '1003032'), code('profile:other', '1003031')));
    const county = await tocsin.subscriber(CAP_TOPIC, within(code('ugc', 'arc147')));
    expect(here.subscription.warnings).toEqual([expect.stringContaining('not an imported code set')]);

    const { xml } = over({ geocode: [geocode(type, '1003031'), geocode('UGC', 'ARC067 ARC147')] });
    const { status, body, headers } = await tocsin.admin.post('/producers/agency/cap', xml);
    expect([status, headers.location]).toEqual([
      202,
      `${tocsin.url}/producers/agency/notifications/${body.id}`,
    ]);
    await tocsin.settled(body.id);
    expect(tocsin.smtp.recipientsOf(body.id)).toEqual(usernames(here, county));
  });

  test('a misspelt code set is still refused', async () => {
    const { id } = await tocsin.consumer();
    const subscribe = (topic, type) =>
      tocsin.admin.post(`/consumers/${id}/subscriptions`, { topic, ...within(code(type, 'ES')) });
    expect(await subscribe(CAP_TOPIC, 'ISO-2')).toBeRefused(400, 'must be one of');
    expect(await subscribe(CAP_TOPIC, 'HASC')).toBeRefused(400, 'must be one of');
    expect(await subscribe(await tocsin.topic(), 'UGC')).toBeRefused(400, 'must be one of');
  });

  test('a producer needs the scope and the topic', async () => {
    for (const fields of [{ topics: [] }, { scopes: ['inbox'] }]) {
      const producer = await tocsin.producer(fields);
      expect(await producer.post(`/producers/${producer.id}/cap`, cap().xml)).toBeRefused(403);
    }
  });

  test('filters hold on ordered values, the event and each of several categories', async () => {
    const { topic, issue, stored } = await agency(tocsin);
    const [severe, met, fire, soon] = await Promise.all(
      [
        'severity >= "Severe"',
        'category == "Met"',
        'category == "Fire" && contains(event, "bush")',
        'urgency > "Future" && certainty >= "Likely"',
      ].map((text) => tocsin.subscriber(topic, filter(text))),
    );
    const extreme = await issue(
      cap({
        info: info({ category: ['Fire', 'Met'], event: 'Bushfire', severity: 'Extreme', urgency: 'Future' }),
      }),
    );
    expect(extreme.told).toEqual(usernames(severe, met, fire));
    const mild = await issue(cap({ info: info({ category: 'Geo' }) }));
    expect(mild.told).toEqual(usernames(soon));
    const immediate = await issue(cap({ info: info({ urgency: 'Immediate' }) }));
    const priorities = await Promise.all(
      [extreme, mild, immediate].map(async (one) => (await stored(one)).priority),
    );
    expect(priorities).toEqual(['urgent', 'normal', 'urgent']);
  });

  test("CAP's terms are put into the reader's language, and filters keep the terms", async () => {
    const { topic, issue } = await agency(tocsin);
    const words = {
      en: 'Severity: Severe',
      es: 'Gravedad: Grave',
      cs: 'Závažnost: Vysoká',
      de: 'Schwere: Schwer',
    };
    const readers = await Promise.all(
      Object.keys(words).map((languageCode) =>
        tocsin.subscriber(topic, filter('severity == "Severe"'), { languageCode }),
      ),
    );
    await issue(cap({ info: info({ severity: 'Severe' }) }));
    expect(readers.map(({ username }) => tocsin.smtp.to(username)[0].text)).toEqual(
      Object.values(words).map((text) => expect.stringContaining(text)),
    );
  });

  test.each([
    [{ Hihg: { es: 'Alto' } }, 'valueLabels: must be one of'],
    [{ High: 'Alto' }, 'valueLabels.High'],
    [{ High: null }, 'texts by language'],
    [{ High: { xx: 'Alto' } }, 'ENG'],
  ])('the value labels %j are refused', async (valueLabels, cause) => {
    const parameterDescriptors = [
      { name: 'level', type: 'CodeList', validValues: ['Low', 'High'], valueLabels },
    ];
    const topic = { name: 'https://example.org/topic/levels', parameterDescriptors };
    expect(await tocsin.admin.post('/admin/topics', topic)).toBeRefused(400, cause);
  });

  test('each person gets one message with their matching blocks, in their language or another', async () => {
    const { topic, issue } = await agency(tocsin);
    const both = within(point(0.5, 40.5), point(5.5, 45.5));
    const addresses = [
      { type: 'EMAIL', value: 'both@example.org' },
      { type: 'SMS', value: '+34600000001' },
    ];
    await tocsin.subscriber(topic, both, { languageCode: 'es', addresses });
    const czech = await tocsin.subscriber(topic, within(point(0.5, 40.5)), { languageCode: 'cs' });
    const block = (language, headline, latitude) =>
      info({
        language,
        event: headline,
        headline,
        instruction: `${headline}!`,
        area: { areaDesc: 'Zone', polygon: square(latitude, latitude - 40) },
      });
    const blocks = [
      block('en', 'Coast', 40),
      block('en', 'Hills', 45),
      block('es-ES', 'Costa', 40),
      block('es-ES', 'Sierra', 45),
      block('es-ES', 'Llano', 50),
    ];
    const { id, told } = await issue(cap({ info: blocks }));

    const words = (text) => text.match(/(Coast|Hills|Costa|Sierra|Llano)(?=!)/g);
    expect(told).toEqual(['both@example.org', czech.username]);
    expect(words(tocsin.smtp.to('both@example.org')[0].text)).toEqual(['Costa', 'Sierra']);
    expect(tocsin.smtp.to('both@example.org')[0].subject).toBe('Costa (+1)');
    expect(words(tocsin.smtp.to(czech.username)[0].text)).toEqual(['Coast']);
    const sms = (await tocsin.deliveriesOf(id)).find(({ address }) => address.type === 'SMS');
    expect(await tocsin.admin.read(sms.messageSent.url)).toMatch(
      /^Costa - Zone\nVigente hasta .*\nAlerts \(.* UTC\)\nSierra - Zone\. Vigente hasta .*\nCosta! Sierra!$/,
    );
  });

  test('a circle reaches its radius, also across the antimeridian and round a pole', async () => {
    const { topic, issue } = await agency(tocsin);
    const places = [
      [11.78, 60],
      [11.83, 60],
      [10, 60.895],
      [10, 60.91],
      [-179.8, -17],
      [0, -17],
      [-100, 89],
      [60, 10],
    ];
    const people = await Promise.all(
      places.map((place) => tocsin.subscriber(topic, within(point(...place)))),
    );
    const { told } = await issue(over({ circle: ['60,10 100', '-17,179.9 50', '88,80 500'] }));
    expect(told).toEqual(usernames(people[0], people[2], people[4], people[6]));
  });

  test('a code stands for its shape, but does not widen the polygon beside it', async () => {
    const { topic, issue } = await agency(tocsin);
    const type = 'layer:zones:1.0';
    await tocsin.admin.ok(
      'PUT',
      `/admin/geocodes/${type}?codeProperty=code`,
      codeSet([['7', rectangle(-5, 38, 0, 42)]]),
    );
    const [inside, outside, byCode] = await Promise.all(
      [point(-3.5, 40.5), point(-1, 39), code(type, '7')].map((area) =>
        tocsin.subscriber(topic, within(area)),
      ),
    );
    const codes = [geocode(type, '7'), geocode('ISO2', 'ES')];
    expect((await issue(over({ polygon: square(40, -4), geocode: codes }))).told).toEqual(
      usernames(inside, byCode),
    );
    expect((await issue(over({ geocode: codes[0] }))).told).toEqual(usernames(inside, outside, byCode));
  });

  test("another topic's parameters are filled from CAP parameters of their name", async () => {
    const { issue, stored } = await agency(tocsin, await tocsin.topic());
    const windy = (value) => cap({ info: info({ parameter: geocode('windSpeed', value) }) });
    expect((await stored(await issue(windy('85.5')))).infoElements[0].parameters).toEqual([
      { name: 'windSpeed', value: 85.5 },
    ]);
    expect((await issue(windy('brisk'))).warnings).toEqual([
      expect.stringContaining('windSpeed was left out'),
    ]);
  });

  describe('with one subscriber to everything', () => {
    let desk;
    beforeAll(async () => {
      desk = await agency(tocsin);
      await tocsin.subscriber(desk.topic);
    });

    test.each([
      ...['Test', 'Exercise', 'Draft', 'System'].map((status) => [{ status }, `status: is ${status}`]),
      ...['Restricted', 'Private'].map((scope) => [{ scope }, `scope: is ${scope}`]),
      [{ msgType: 'Ack' }, 'msgType: is Ack'],
      [{ info: [] }, 'info: is missing'],
      [{ info: info({ expires: minute(-1) }) }, 'expires: has passed'],
    ])('is stored and sent to nobody: %#', async (members, cause) => {
      const alert = cap(members);
      const answer = await desk.issue(alert);
      expect(answer).toMatchObject({ told: [], warnings: [`${cause}, so it is stored and sent to nobody`] });
      expect(await desk.stored(answer)).toMatchObject({
        commonPayload: { cap: { identifier: alert.identifier } },
        progress: { matched: 0 },
      });
    });

    test('an expired block is left out, and the others last until the latest expiry', async () => {
      const blocks = [-5, 60, 120].map((minutes) =>
        info({ headline: `Block ${minutes}`, expires: minute(minutes) }),
      );
      const answer = await desk.issue(cap({ info: blocks }));
      expect(answer.mails[0].text.match(/Block -?\d+/g)).toEqual(['Block 60', 'Block 120']);
      expect(answer.warnings).toEqual(['info[0]: has expired, and was left out']);
      expect(new Date((await desk.stored(answer)).expiresAt)).toEqual(new Date(minute(120)));
    });

    test('copies that come at once are taken once, and another time or producer is another alert', async () => {
      const alert = cap({ sent: '2026-01-15T06:00:00-00:00' });
      const copies = [
        alert,
        alert,
        alert,
        cap({ identifier: alert.identifier, sent: '2026-01-15T07:00:00+01:00' }),
      ];
      const answers = await Promise.all(copies.map((copy) => desk.issue(copy)));
      expect(new Set(answers.map(({ id }) => id)).size).toBe(1);
      expect(answers[0].told).toHaveLength(1);
      const later = await desk.issue(cap({ identifier: alert.identifier }));
      const elsewhere = await (await agency(tocsin, desk.topic)).issue(alert);
      expect(new Set([answers[0].id, later.id, elsewhere.id]).size).toBe(3);
    });

    test('an expiry at the end of time is none', async () => {
      const answer = await desk.issue(cap({ info: info({ expires: '9999-12-31T23:59:59-12:00' }) }));
      expect([answer.told.length, (await desk.stored(answer)).expiresAt]).toEqual([1, undefined]);
    });

    test('an embedded resource is attached, and links are shown', async () => {
      const resource = [
        { resourceDesc: 'map.png', mimeType: 'image/png', derefUri: 'aGVs\n bG8=' },
        { resourceDesc: 'Script', mimeType: 'text/html', uri: 'javascript:alert(1)' },
      ];
      const { mails, warnings } = await desk.issue(
        cap({ info: info({ web: 'www.example.org/frost', resource }) }),
      );
      expect(mails[0].attachments.map(({ filename, content }) => [filename, String(content)])).toEqual([
        ['map.png', 'hello'],
      ]);
      expect(mails[0].html).toContain('href="http://www.example.org/frost"');
      expect(mails[0].html).not.toContain('javascript');
      expect(warnings).toEqual([expect.stringContaining('resource[1]')]);
    });
  });

  describe('reading', () => {
    const WORDS = 'Příliš žluťoučký – mráz';
    const declared = (encoding, xml) => `<?xml version="1.0" encoding="${encoding}"?>\n${xml}`;
    let desk;
    beforeAll(async () => (desk = await agency(tocsin)));
    const read = async (body, headers) => {
      const { body: answer } = await desk.post(body, headers);
      return { ...answer, ...(await desk.stored(answer)).infoElements[0] };
    };

    test.each([
      ['a UTF-8 mark and CRLF', (xml) => `\ufeff${xml.replaceAll('\n', '\r\n')}`],
      ['blank lines before the declaration', (xml) => `\n\n${declared('UTF-8', xml)}`],
      ['UTF-16 with a mark', (xml) => encode(declared('UTF-8', xml), 'utf-16le', { addBOM: true })],
      ['UTF-16 without', (xml) => encode(declared('UTF-16', xml), 'utf-16be')],
      ['UTF-8 declared as UTF-16', (xml) => declared('UTF-16', xml)],
      [
        'a declared code page',
        (xml) => encode(declared('windows-1250', xml), 'windows-1250'),
        'text/xml; charset=utf-8',
      ],
      ['a code page in Content-Type', (xml) => encode(xml, 'windows-1250'), 'text/xml; charset=windows-1250'],
      ['UTF-8 declared as a code page', (xml) => declared('ISO-8859-2', xml), undefined, 'is UTF-8'],
      [
        'a stray byte',
        (xml) => Buffer.concat([Buffer.from(`${xml}<!--`), Buffer.of(0xc3), Buffer.from('-->')]),
        undefined,
        'not UTF-8',
      ],
      ['a closing Ctrl-Z', (xml) => `${xml}\x1a`, undefined, 'forbids'],
      ['no-break spaces in the polygon', (xml) => xml.replace(/(?<=\d) (?=\d)/g, '\u00a0')],
      ['a prefix', (xml) => xml.replace(/<(\/?)/g, '<$1c:').replace('xmlns', 'xmlns:c')],
      ['CAP 1.1', (xml) => xml.replace(':1.2', ':1.1')],
      ['no namespace', (xml) => xml.replace(/ xmlns=".*?"/, ''), undefined, 'no namespace'],
      [
        'another case',
        (xml) =>
          xml
            .replace('Actual', ' ACTUAL ')
            .replace('Moderate', 'moderate')
            .replaceAll('areaDesc', 'areadesc'),
      ],
      ['another order', (xml) => xml.replace(/(<identifier>[^]*<\/scope>)([^]*<\/info>)/, '$2$1')],
      [
        'empty elements',
        (xml) =>
          xml.replace('<info>', '<references/><info><onset> </onset>').replace('<area>', '<area><polygon/>'),
      ],
      ['CDATA and a comment', (xml) => xml.replace(WORDS, `<![CDATA[${WORDS}]]><!-- draft -->`)],
      [
        'a signature',
        (xml) =>
          xml.replace(
            '</alert>',
            '<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><status>Test</status></Signature></alert>',
          ),
      ],
      [
        'a misspelt element',
        (xml) => xml.replace('<area>', '<area><polygone>1,1</polygone>'),
        undefined,
        'polygone: is not part of CAP',
      ],
    ])('%s gives the same alert', async (_, change, ...[type, warning]) => {
      const { xml } = cap({
        info: info({ headline: WORDS, area: { areaDesc: 'Údolí', polygon: square(49, 16) } }),
      });
      expect(await read(change(xml), type && { 'Content-Type': type })).toMatchObject({
        warnings: warning ? [expect.stringContaining(warning)] : [],
        payload: { textMessage: WORDS },
        parameters: expect.arrayContaining(element({ severity: 'Moderate' }).parameters),
        areas: [{ name: 'Údolí', geometry: rectangle(16, 49, 17, 50) }],
      });
    });

    test.each([
      ['40,1 40,2 41,2 41,1', 'was not closed', rectangle(1, 40, 2, 41)],
      ['+40,1, 40, 2,\n41,2; 41,1,0 40,1', 'stray separators', rectangle(1, 40, 2, 41)],
      ['40,181 40,182 41,182 41,181 40,181', 'wrapped', rectangle(-179, 40, -178, 41)],
      ['0,0 2,2 0,2 2,0 0,0', 'crosses or touches itself', { type: 'Polygon' }],
      [
        '0,0 0,1 1,1 0),0 5,(5 5,6 6,6 5,5',
        'brackets',
        { geometries: [{ type: 'Polygon' }, { type: 'Polygon' }] },
      ],
    ])('the polygon %j is repaired', async (polygon, warning, geometry) => {
      expect(await read(over({ polygon }))).toMatchObject({
        warnings: [expect.stringContaining(warning)],
        areas: [{ geometry }],
      });
    });

    test.each([
      [{ polygon: '40,1 41,2 40,1' }, 'three different points'],
      [{ polygon: '120,1 121,1 121,2 120,1' }, 'latitude comes first'],
      [{ polygon: '40,5,1,5 40,5,2,5 41,5,2,5 40,5,1,5' }, 'not a pair'],
      [{ polygon: '40,1 north 41,2 41,1 40,1' }, 'not a pair'],
      [{ circle: '40,1' }, 'radius'],
      [{ circle: '40,1 -5' }, 'radius'],
    ])('%j is left out, and the other areas count', async (broken, warning) => {
      const area = [
        { areaDesc: 'Broken', ...broken },
        { areaDesc: 'Whole', circle: '40,1 0' },
      ];
      expect(await read(cap({ info: info({ area }) }))).toMatchObject({
        warnings: [expect.stringContaining(warning), expect.stringContaining('matches nobody')],
        areas: [{ name: 'Broken' }, { geometry: point(1, 40) }],
      });
    });

    test('an unreadable expiry does not stop an alert, and empty values are Unknown', async () => {
      const { warnings, parameters } = await read(
        cap({ info: info({ severity: '', expires: '2001-01-01T00:00:00' }) }),
      );
      expect(warnings).toEqual([
        expect.stringContaining('read as Unknown'),
        expect.stringContaining('info[0].expires'),
      ]);
      expect(parameters).toContainEqual({ name: 'severity', value: 'Unknown' });
    });

    test.each([
      ['nothing', '', 'is empty'],
      ['JSON', '{"alert": 1}', 'not XML'],
      ['a cut file', cap().xml.slice(0, 200), 'not well-formed'],
      ['a DTD', `<!DOCTYPE alert [<!ENTITY a "b">]>${cap().xml}`, 'DTD'],
      ['a feed', '<feed xmlns="http://www.w3.org/2005/Atom"/>', 'not a CAP 1.1 or 1.2 alert'],
      ['CAP 1.0', cap().xml.replace(NAMESPACE, 'http://www.incident.com/cap/1.0'), 'cap/1.0'],
      ['a wrapper', `<alerts>${cap().xml}</alerts>`, 'register it as a source'],
      ['no identifier', cap({ identifier: '' }).xml, 'identifier: is missing'],
      ['an unknown status', cap({ status: 'Real' }).xml, 'status: must be one of'],
      ['a time in words', cap({ sent: 'today' }).xml, 'sent: must be'],
      ['an undeclared code page', encode(cap({ note: WORDS }).xml, 'windows-1250'), 'code page'],
      ['too many vertices', over({ polygon: '1,1 '.repeat(500_001) }).xml, '500000 vertices'],
      ['deep nesting', '<a>'.repeat(5000), 'deeper than 64'],
      ['too many blocks', cap({ info: Array(1001).fill({ event: 'x' }) }).xml, 'at most 1000'],
    ])('%s is refused', async (_, body, cause) => {
      expect(await desk.post(body)).toBeRefused(400, cause);
    });
  });
};
