const { MailWarnings } = require('../../dist/src/notifications/warnings/mail-warnings');

const map = (filename = 'map.png') => ({ filename, content: 'A'.repeat(60_000) });
const SUBSCRIBERS = { subscribers: true, addresses: [] };
const listed = (type) => ({ subscribers: false, addresses: [{ type }] });
const TWO_FILES = [{ resources: [map(), map('other.png')] }];
const inLanguage = (language) => ({ language, resources: [map(language)] });
const warningsOf = (elements, audience) =>
  new MailWarnings({ largestMessageBytes: async () => 100_000 }).warnings(elements, audience, 'infoElements');

test('a warning names the size of the mail, and the limit of the relays', async () => {
  expect(await warningsOf(TWO_FILES, SUBSCRIBERS)).toEqual([
    expect.stringMatching(/^infoElements: .* about 128 kB .* no relay takes more than 100 kB/),
  ]);
});

test.each([
  ['a file that every element repeats', [{ resources: [map()] }, { resources: [map()] }], SUBSCRIBERS, 0],
  ['a file for each language', [inLanguage('en'), inLanguage('es')], SUBSCRIBERS, 0],
  ['a file for all and one for a language', [{ resources: [map()] }, inLanguage('es')], SUBSCRIBERS, 1],
  ['two files for a listed mailbox', TWO_FILES, listed('EMAIL'), 1],
  ['two files for a listed phone', TWO_FILES, listed('SMS'), 0],
])('%s gives so many warnings', async (_, elements, audience, count) => {
  expect(await warningsOf(elements, audience)).toHaveLength(count);
});
