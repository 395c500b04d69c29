const { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { Formats } = require('../../dist/src/rendering/formats');
const { languageOf, languagesWithNames, threeLettersOf } = require('../../dist/src/rendering/languages');
const { readPacks } = require('../../dist/src/rendering/packs/pack-reader');
const { isPlain } = require('../../dist/src/rendering/sms-encoding');

const SHIPPED = join(__dirname, '../../languages');

/** Each key with its placeholders. Plural forms count as one key. */
function outlineOf(texts, path = '') {
  const text = typeof texts === 'string' ? texts : texts.other;
  if (text !== undefined) return [[path, ...(text.match(/\{\w+\}/g) ?? []).sort()].join(' ')];
  return Object.entries(texts).flatMap(([key, value]) => outlineOf(value, `${path}/${key}`));
}

function readWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'tocsin-languages-'));
  try {
    for (const [name, content] of Object.entries(files))
      writeFileSync(join(folder, name), content.constructor === Object ? JSON.stringify(content) : content);
    return readPacks(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

test.each(readdirSync(SHIPPED))('%s has the keys and placeholders of English', (name) => {
  const outline = (file) => outlineOf(JSON.parse(readFileSync(join(SHIPPED, file), 'utf8'))).sort();
  expect(outline(name)).toEqual(outline('en.json'));
});

test('the shipped files have no fault', () => {
  expect(readPacks()).toMatchObject({ faults: [], warnings: [] });
});

test.each([
  ['fr.json', '{"messages": ', 'JSON'],
  ['fr.json', '[]', 'must hold a JSON object'],
  ['french.json', {}, 'must be named after'],
  ['fr.json', { messages: 'Urgent' }, 'messages must be an object'],
  ['fr.json', { messages: { urgent: ' ' } }, 'messages.urgent must be a text'],
  ['fr.json', { messages: { urgent: 'Urgent\nBcc: all@example.org' } }, 'messages.urgent must be one line'],
  ['fr.json', { messages: { more: { one: 'autre' } } }, 'messages.more must give the plural form "other"'],
  ['fr.json', { feed: { title: 'Pour {nom}' } }, 'feed.title has the unknown placeholder {nom}'],
  ['fr.json', { feed: { title: 'Alertes' } }, 'feed.title must hold the placeholder {username}'],
  ['fr.json', { locale: 'en-GB' }, 'locale must be a tag for the language fr'],
])('%s with %j is refused', (name, content, cause) => {
  const { faults } = readWith({ [name]: content });
  expect(faults).toEqual([expect.stringContaining(`${name}: `)]);
  expect(faults[0]).toContain(cause);
});

test("an operator's file changes only the texts that it gives, however it was saved", () => {
  const { packs, faults, warnings } = readWith({
    'es.json': Buffer.from('\ufeff{"messages": {"urgent": "¡Atención!", "urgnet": "?"}}', 'utf16le'),
    'en.json': { locale: 'en-US', messages: { area: 'Place' } },
    'FRA.json': {},
    '._es.json': 'not JSON',
  });
  expect([faults, warnings]).toEqual([[], [expect.stringMatching(/es\.json: .* messages\.urgnet$/)]]);
  expect(packs.get('es').messages).toMatchObject({ urgent: '¡Atención!', area: 'Zona' });
  expect(packs.get('fr').messages.area).toBe('Place');
  expect([packs.get('en').locale, packs.get('fr').locale]).toEqual(['en-US', undefined]);
});

test('every language comes back from its three letters', () => {
  const all = languagesWithNames();
  expect(all.length).toBeGreaterThan(184);
  expect(all.map((language) => languageOf(threeLettersOf(language)))).toEqual(all);
});

test('no language brings a costly character into a plain SMS through a date or a number', () => {
  const time = new Date('2030-08-15T16:00Z');
  const texts = Intl.DateTimeFormat.supportedLocalesOf(languagesWithNames()).flatMap((language) => {
    const formats = Formats.for(language, 'Europe/Madrid', true);
    return [formats.moment(time), formats.briefMoment(time, time), formats.number(-12345.5)];
  });
  expect(texts.filter((text) => !isPlain(text))).toEqual([]);
  const numbers = ['ar', 'fa', 'sv'].map((language) => Formats.for(language, 'UTC', true).number(-3.5));
  expect(numbers).toEqual(['-3.5', '-3.5', '-3,5']);
});
