const { signed } = require('../../dist/src/rendering/signature');
const { digestOf } = require('../../dist/src/sending/digest');

const NAME = 'Valley Council';
const message = (channel, text, html) => ({
  ...signed({ subject: 'Frost', text, html }, channel, NAME),
  variant: { channel },
  language: 'en',
  attachments: [],
});

test('a digest by mail is signed once, and not after each of its items', () => {
  const { text, html } = digestOf(['One', 'Two'].map((words) => message('EMAIL', words, `<p>${words}</p>`)));
  expect([text.split(NAME).length, html.split(NAME).length]).toEqual([2, 2]);
  expect(text).toMatch(/Two\n\nValley Council$/);
});

test('a digest by SMS has the name where no cut takes it', () => {
  const items = Array.from({ length: 30 }, (_, index) => ({
    ...message('SMS', 'Cold'),
    subject: `Frost ${index}`,
  }));
  expect(digestOf(items).text).toMatch(/^Valley Council: Digest/);
});

test.each([
  ['X', 'Valley Council: Cold'],
  ['FACEBOOK', 'Valley Council: Cold'],
  ['INBOX', 'Cold'],
  ['FORWARD', 'Cold'],
])('a text for %s reads "%s"', (channel, text) => {
  expect(message(channel, 'Cold').text).toBe(text);
});
