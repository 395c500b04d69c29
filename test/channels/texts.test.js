const fc = require('fast-check');
const smpp = require('smpp');
const { SegmentedMessage } = require('sms-segments-calculator');
const { fitted } = require('../../dist/src/channels/fitted');
const { smsText } = require('../../dist/src/channels/sms/sms-text');
const { isSignedBy } = require('../../dist/src/channels/sms/twilio/twilio-protocol');
const { oauth1Header } = require('../../dist/src/channels/social/oauth1');
const { x } = require('../../dist/src/channels/social/x');

describe('an SMS', () => {
  const GSM = ['a', 'ñ', '@', ' ', '\n', '€', '[', '\\', 'frost '];
  const WIDE = [...GSM, 'ř', '🥶', '👩‍🌾', '🇨🇿', 'q\u0301'];
  const texts = fc
    .constantFrom(GSM, WIDE)
    .chain((units) =>
      fc.string({ unit: fc.constantFrom(...units), minLength: 1, maxLength: 400, size: 'max' }),
    );
  const charactersOf = (text) => Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);

  test('has the segments that another calculator counts, and splits no character', () => {
    const property = fc.property(texts, fc.integer({ min: 1, max: 4 }), (given, most) => {
      const { text, alphabet, segments } = smsText(given, most);
      const decoded = segments.map((bytes) =>
        smpp.encodings[alphabet === 'gsm' ? 'ASCII' : 'UCS2'].decode(bytes),
      );
      expect(decoded.flatMap(charactersOf)).toEqual(charactersOf(text));
      expect(segments.length).toBe(new SegmentedMessage(text).segmentsCount);
      expect(segments.length).toBeLessThanOrEqual(most);
      if (new SegmentedMessage(given).segmentsCount <= most) return expect(text).toBe(given);
      const kept = charactersOf(text).slice(0, -3);
      expect([...charactersOf(given).slice(0, kept.length), '...'].join('')).toBe(text);
    });
    fc.assert(property, { seed: 5, numRuns: 60 });
  });

  test('costs what it would without the characters that nobody can see', () => {
    const UNSEEN = Array.from(
      '\u200b\u200c\u200d\u2060\u00ad\ufeff\u200e\u200f\u202a\u202c\u2066\ufe0f\u034f',
    );
    const SPACES = Array.from('\u00a0\u202f\u2009\u2007');
    const disguised = fc
      .tuple(
        fc.constantFrom(...GSM, 'é', 'Ü', '7'),
        fc.string({ unit: fc.constantFrom(...UNSEEN), maxLength: 2 }),
        fc.constantFrom(...SPACES),
      )
      .map(([plain, unseen, space]) => [plain, unseen + plain.normalize('NFD').replace(' ', space)]);
    const property = fc.property(
      fc.array(disguised, { minLength: 1, maxLength: 250, size: 'max' }),
      fc.constantFrom('', 'ř'),
      (pairs, ending) => {
        const [plain, pasted] = [0, 1].map((side) => pairs.map((pair) => pair[side]).join('') + ending);
        const { text, alphabet, segments } = smsText(pasted, 10);
        const { encodingName, segmentsCount } = new SegmentedMessage(plain);
        expect([text, alphabet, segments.length]).toEqual([
          plain,
          encodingName === 'GSM-7' ? 'gsm' : 'ucs2',
          segmentsCount,
        ]);
      },
    );
    fc.assert(property, { seed: 13, numRuns: 40 });
  });

  test.each([
    ['a family', '👨‍👩‍👧'],
    ['a skin tone', '👩🏽‍🌾'],
    ['a selector before a joiner', '❤️‍🔥 🏳️‍🌈'],
    ['a selector after a joiner', '🏃‍♀️'],
    ['a warning sign and a keycap', '⚠️ 1️⃣'],
    ['the flag of Wales', '🏴\u{e0067}\u{e0062}\u{e0077}\u{e006c}\u{e0073}\u{e007f}'],
    ['Persian', 'می\u200cخواهم'],
    ['Hindi', 'क्\u200dष'],
    ['Sinhala', 'ශ්\u200dරී'],
    ['a number in Hebrew', 'קור \u200e-3'],
    ['a Japanese place name', '葛\u{e0100}城'],
  ])('keeps what shapes %s', (_, text) => {
    expect(smsText(`\ufeff${text}\u200b`, 3).text).toBe(text);
  });

  test('that is cut ends in its link, within its segments', () => {
    const link = 'https://example.org/m/0123456789ab';
    const property = fc.property(texts, fc.integer({ min: 2, max: 3 }), (given, most) => {
      const { text, segments } = smsText(given, most, link);
      expect(segments.length).toBe(new SegmentedMessage(text).segmentsCount);
      expect(segments.length).toBeLessThanOrEqual(most);
      expect(text.endsWith(`... ${link}`)).toBe(new SegmentedMessage(given).segmentsCount > most);
    });
    fc.assert(property, { seed: 7, numRuns: 40 });
  });

  test('keeps its words where a link would take most of the room', () => {
    const link = 'https://alerts.example.org/m/0123456789ab';
    expect(smsText('ř'.repeat(80), 1, link).text).toBe(`${'ř'.repeat(67)}...`);
  });

  test.each([
    ['a'.repeat(160), 1, 'a'.repeat(160)],
    ['a'.repeat(460), 3, `${'a'.repeat(456)}...`],
    ['ř'.repeat(202), 3, `${'ř'.repeat(198)}...`],
    [`${'a'.repeat(150)} -12345 km/h`, 1, `${'a'.repeat(150)} -12345...`],
    [`${'a'.repeat(152)} -12345 km/h`, 1, `${'a'.repeat(152)}...`],
    ['“Frost” – −3 °C', 1, '“Frost” – −3 °C'],
    [`“Frost” – −3 °C ${'a'.repeat(100)}`, 1, `"Frost" - -3 C ${'a'.repeat(100)}`],
    ['n\u0303\r\n\x1b', 1, 'ñ\n '],
    ['a '.repeat(100_000), 1, `${'a '.repeat(78)}a...`],
  ])('text %# is fitted', (given, most, expected) => {
    expect(smsText(given, most).text).toBe(expected);
  });
});

test.each([
  ['a'.repeat(280), true],
  ['ř'.repeat(281), false],
  ['霜'.repeat(140), true],
  ['霜'.repeat(141), false],
  [`${'a'.repeat(256)} https://example.org/${'b'.repeat(100)}`, true],
  [`${'a'.repeat(256)} https://example.org/${'b'.repeat(100)}.`, false],
  [`${'a'.repeat(257)} example.org`, false],
])('post %# is weighed as X weighs it', (text, fits) => {
  expect(x.fits(text)).toBe(fits);
});

test('a link is kept whole or left out', () => {
  expect(fitted(`See https://example.org/${'a'.repeat(200)}`, (text) => text.length <= 160)).toBe('See...');
});

test("Twilio's published example is taken as signed, with or without the port", () => {
  const form = new URLSearchParams({
    To: '+18005551212',
    From: '+14158675309',
    Digits: '1234',
    Caller: '+14158675309',
    CallSid: 'CA1234567890ABCDE',
  });
  const isSignedAt = (host) =>
    isSignedBy('12345', `https://${host}/myapp.php?foo=1&bar=2`, form, 'RSOYDt4T1cUTdK1PDd93/VVr8B8=');
  expect(['mycompany.com', 'mycompany.com:8443', 'example.org'].map(isSignedAt)).toEqual([true, true, false]);
});

test("X's published example gets its signature", () => {
  const status = encodeURIComponent('Hello Ladies + Gentlemen, a signed OAuth request!');
  const header = oauth1Header(
    `https://api.twitter.com/1.1/statuses/update.json?include_entities=true&status=${status}`,
    {
      apiKey: 'xvz1evFS4wEEPTGEFPHBog',
      apiSecret: 'kAcSOqF21Fu85e7zjz7ZN2U4ZRhfV3WpwPAoE3Z7kBw',
      accessToken: '370773112-GmHxMAgYyLbNEtIKZeRNFsMKPR9EyMZeS9weJAEb',
      accessTokenSecret: 'LswwdoUaIvS8ltyTt5jkRh4J50vUPVVHtR2YPi5kE',
    },
    { nonce: 'kYjzVBB8Y0ZFabxSWbWovY3uYSQ2pTgmZeNu2VS4cg', seconds: 1318622958 },
  );
  expect(header).toContain('oauth_signature="hCtSmYh%2BiHYCEqBWrE7C7hYmtUk%3D"');
});
