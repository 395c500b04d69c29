const { createHash, createHmac } = require('node:crypto');
const { once } = require('node:events');
const { request: httpRequest } = require('node:http');
const { json } = require('node:stream/consumers');
const { LIMITS } = require('../../dist/src/platform/limits');
const { besideSpain, capAlert, times, toAndFro } = require('../support/heavy-inputs');
const { circle, code, element, point, within } = require('../support/shapes');
const { usernames, useTocsin } = require('../support/suite');

const tocsin = useTocsin();
const NOTIFY = '/producers/notify';

const notificationOf = (id) => tocsin.admin.read(`/admin/notifications/${id}`);
const addressesOf = async (id) =>
  (await tocsin.sql('SELECT address FROM delivery WHERE notification_id = $1 ORDER BY 1', [id])).map(
    ({ address }) => address,
  );

describe('a bad key', () => {
  /** Announces a large body, and never sends it. */
  async function answerToHeaders(headers) {
    const request = httpRequest(tocsin.url + NOTIFY, {
      method: 'POST',
      headers: {
        'Content-Length': 30_000_000,
        'Content-Type': 'application/json',
        Date: new Date().toUTCString(),
        'X-HMAC-Nonce': '1',
        ...headers,
      },
    });
    request.flushHeaders();
    const [response] = await once(request, 'response');
    const body = await json(response);
    request.destroy();
    return [response.statusCode, body.code];
  }

  test.each([
    ['hmac-sha256', { Authorization: 'HMAC-SHA256 nope:AAAA' }],
    ['passport-hmac', { Authorization: 'HMAC nope:AAAA' }],
    ['moxie', { Authorization: 'aaaa', 'X-Moxie-Key': 'nope' }],
  ])('is refused before the body is read, under %s', async (_, headers) => {
    expect(await answerToHeaders(headers)).toEqual([401, 'bad-signature']);
  });

  test.each(['HMAC', 'HMAC-SHA256'])(
    'gets the same answer whether or not it exists, under %s',
    async (word) => {
      const { keyId } = await tocsin.producer({ schemes: ['hmac-sha256', 'passport-hmac'] });
      const usual = {
        Date: new Date().toUTCString(),
        'X-HMAC-Nonce': '1',
        'Content-Type': 'application/json',
      };
      const oddities = [
        {},
        { Date: '' },
        { 'X-HMAC-Nonce': '' },
        { 'Content-Type': 'text/plain' },
        { 'Content-Encoding': 'gzip' },
      ];
      for (const body of ['{}', '{', '"\\u0000"']) {
        for (const odd of oddities) {
          const [known, unknown] = await Promise.all(
            [keyId, 'nope'].map((key) =>
              tocsin.anonymous.post(NOTIFY, body, { ...usual, ...odd, Authorization: `${word} ${key}:AAAA` }),
            ),
          );
          expect([401, 415]).toContain(known.status);
          expect(known.body).toEqual(unknown.body);
        }
      }
    },
  );
});

describe('a large body', () => {
  test('is signed, waits for its turn and is read whole, under both schemes that cover it', async () => {
    const producer = await tocsin.producer({ schemes: ['hmac-sha256', 'passport-hmac'] });
    const withPassport = (body) => {
      const date = new Date().toUTCString();
      const text = ['POST', createHash('md5').update(body).digest('hex'), 'application/json', date].join(
        '\n',
      );
      const signature = createHmac('sha1', producer.secret).update(text).digest('base64');
      const headers = {
        Date: date,
        'Content-Type': 'application/json',
        Authorization: `HMAC ${producer.keyId}:${signature}`,
      };
      return tocsin.anonymous.post(NOTIFY, body, headers);
    };
    const commonPayload = { rows: times(20_000, (index) => `${index}`.padEnd(60, 'é')) };
    const body = JSON.stringify({
      notification: { topic: await tocsin.topic(), messageType: 'Storm', commonPayload },
    });

    const [broken, ...answers] = await Promise.all([
      withPassport(body.slice(0, -1)),
      withPassport(body),
      producer.post(NOTIFY, body),
      producer.post(NOTIFY, body),
    ]);
    expect(broken).toBeRefused(400, 'not valid JSON');
    for (const {
      body: { id },
    } of answers)
      expect((await notificationOf(id)).commonPayload).toEqual(commonPayload);
  });

  test('is refused with the name of the limit that it passes', async () => {
    const producer = await tocsin.producer();
    const objects = `[${'{},'.repeat(LIMITS.jsonObjects)}{}]`;
    expect(await producer.post(NOTIFY, objects)).toBeRefused(413, 'jsonObjects');
    const commonPayload = { zeros: times(LIMITS.payloadValues, () => 0) };
    const notification = { topic: await tocsin.topic(), messageType: 'Storm', commonPayload };
    expect(await producer.post(NOTIFY, { notification })).toBeRefused(400, 'payloadValues');

    const attributes = times(201, (index) => `a${index}=""`).join(' ');
    expect(
      await producer.post(`/producers/${producer.id}/cap`, capAlert('', `<note ${attributes}/>`)),
    ).toBeRefused(400, '200 attributes');

    const members = `[{${'"a":0,'.repeat(LIMITS.jsonMembers)}"a":0}]`;
    expect(await tocsin.admin.post('/admin/consumers', members)).toBeRefused(413, 'jsonMembers');
    const cells = `email,category,countryCode,languageCode\n${','.repeat(LIMITS.importCells)}`;
    expect(await tocsin.admin.post('/admin/consumers', cells)).toBeRefused(413, 'importCells');
  });
});

describe('heavy areas', () => {
  test('are judged after those of all others, and exactly', async () => {
    const topic = await tocsin.topic();
    await tocsin.subscriber(topic, within(besideSpain(6000)));
    const heavy = await tocsin.subscriber(topic, within(circle([-0.4, 39.5], 1, 5000), point(-3.7, 40.4)));
    const light = [await tocsin.subscriber(topic, within(point(-3.7, 40.4))), await tocsin.subscriber(topic)];
    const id = await tocsin.alert(topic, { infoElements: [element({}, code('ISO2', 'ES'))] });

    expect(await addressesOf(id)).toEqual(usernames(heavy, ...light));
    const [last] = await tocsin.sql(
      'SELECT username FROM inbox_entry WHERE notification_id = $1 ORDER BY created_at DESC',
      [id],
    );
    expect(last.username).toBe(heavy.username);
  });

  test('count as a match when they are too tangled to judge, in the count as in sending', async () => {
    const topic = await tocsin.topic();
    const tangled = await tocsin.subscriber(topic, within(toAndFro(5000, 0.5)));
    await tocsin.subscriber(topic, within(toAndFro(10, 0.5)));
    const infoElements = [element({}, toAndFro(5000))];
    const producer = await tocsin.producer();
    const request = { notification: { topic, messageType: 'Storm', infoElements } };

    expect((await producer.ok('POST', `/producers/${producer.id}/audience`, request)).matched).toBe(1);
    expect(await addressesOf(await tocsin.alert(topic, { infoElements }))).toEqual(usernames(tangled));
  });
});

describe('wording', () => {
  async function previewOf(fields, notification) {
    const producer = await tocsin.producer();
    const request = {
      notification: { topic: await tocsin.topic(fields), messageType: 'Storm', ...notification },
    };
    return producer.ok('POST', `/producers/${producer.id}/preview`, request);
  }

  test('slow templates share one budget, after which all get the default words and the producer one warning', async () => {
    const slow =
      '{% for a in (1..2000) %}{% for b in (1..2000) %}{% assign c = b %}{% endfor %}{% endfor %}Own words';
    const topic = await tocsin.topic({ templates: [{ subject: slow, text: slow, html: slow }] });
    for (const timeZone of ['Europe/Madrid', 'Asia/Tokyo', 'America/Lima'])
      await tocsin.subscriber(topic, {}, { timeZone });
    const id = await tocsin.alert(topic, {});

    expect((await notificationOf(id)).warnings).toEqual([expect.stringContaining('templateMilliseconds')]);
    expect(await addressesOf(id)).toHaveLength(3);
    const own = await tocsin.sql(
      `SELECT FROM message WHERE notification_id = $1 AND content::text LIKE '%Own words%'`,
      [id],
    );
    expect(own).toEqual([]);
  });

  test.each([
    ['a range', '{{ (1..24000000) | sort | first }}', 'memory'],
    [
      'a capture',
      '{% capture a %}{% for b in (1..99) %}{{ message }}{% endfor %}{% endcapture %}.',
      'memory',
    ],
    [
      'a list',
      '{% assign a = "" | split: "" %}{% for b in (1..99) %}{% assign a = a | push: message %}{% endfor %}.',
      'memory',
    ],
    ['its output', '{% for b in (1..99) %}{{ message }}{% endfor %}', 'templateOutput'],
  ])('a template that grows too large by %s gives way to the default words', async (_, text, limit) => {
    const preview = await previewOf(
      { templates: [{ text }] },
      { commonPayload: { textMessage: 'x'.repeat(100_000) } },
    );
    expect(preview.warnings).toEqual([expect.stringContaining(limit)]);
    expect(preview.text).toContain('Weather: Storm');
  });

  test('a message says how many elements it had no room for', async () => {
    const infoElements = times(8, () => ({ payload: { textMessage: 'x'.repeat(LIMITS.wordingLength) } }));
    const { text, html, warnings } = await previewOf({}, { infoElements });
    for (const part of [text, html]) expect(part).toContain('+3 more');
    expect(warnings).toEqual([expect.stringContaining('5 of 8 info elements')]);
  });
});
