const { simpleParser } = require('mailparser');
const { PrecomposedMail } = require('../../dist/src/channels/email/precomposed-mail');

const FILE = { filename: 'a.txt', mediaType: 'text/plain', content: Buffer.from('a') };

test.each([
  ['only text', { attachments: [] }],
  ['text and a file', { attachments: [FILE] }],
  ['text and HTML', { attachments: [], html: '<body><p>Mráz</p></body>' }],
])('a mail of %s has its headers, its words and its footer', async (_, parts) => {
  const message = { subject: 'Mráz', text: 'Přijde mráz.', language: 'en', notificationId: 'n1', ...parts };
  const mail = await PrecomposedMail.compose(
    message,
    { name: '', address: 'a@example.org' },
    'https://example.org/me/',
  );
  const unsubscribeUrl = `https://example.org/unsubscribe/${'x'.repeat(200)}`;
  const personal = { to: 'b@example.org', deliveryId: 'd1', messageId: '<1@example.org>', unsubscribeUrl };

  const raw = Buffer.concat(mail.for(personal));

  const { from, subject, headers, text } = await simpleParser(raw);
  expect([from.text, subject, headers.get('x-notification-id')]).toEqual(['a@example.org', 'Mráz', 'n1']);
  expect(text).toMatch(/^Přijde mráz\.\n[^]*https:\/\/example\.org\/me\//);
  expect(text).toContain(unsubscribeUrl);
  expect(String(raw).match(/^List-Unsubscribe:.*/gm)).toEqual([`List-Unsubscribe: <${unsubscribeUrl}>`]);
});
