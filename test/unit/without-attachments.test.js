const { withoutAttachments } = require('../../dist/src/sending/without-attachments');

const file = (filename) => ({ filename, mediaType: 'image/png', content: Buffer.alloc(1) });
const mail = {
  subject: 'Flood',
  text: 'Leave now.',
  html: '<html><body><p>Leave now.</p></BODY></html>',
  language: 'en',
  attachments: [file('map.png'), file('<b>$&.png'), file('map.png')],
};

test('a mail without its attachments keeps its words, and names each file once, as text', () => {
  const { subject, text, html, attachments } = withoutAttachments(mail);
  expect({ subject, text, attachments }).toEqual({
    subject: 'Flood',
    text: 'Leave now.\n\nLeft out, because the message would be too large: map.png, <b>$&.png',
    attachments: [],
  });
  expect(html).toMatch(
    /^<html><body><p>Leave now\.<\/p><p .*: map\.png, &lt;b&gt;\$&amp;\.png<\/p>\n<\/BODY>/,
  );
  expect(mail.attachments).toHaveLength(3);
});

test.each([
  ['es', 'demasiado grande'],
  ['cs', 'příliš velká'],
  ['de', 'zu groß'],
])('the line is in the language %s, and a plain mail stays plain', (language, words) => {
  const { text, html } = withoutAttachments({ ...mail, language, html: undefined });
  expect(text).toContain(words);
  expect(html).toBeUndefined();
});

test('a mail that has no attachments is not changed', () => {
  const plain = { ...mail, attachments: [] };
  expect(withoutAttachments(plain)).toEqual(plain);
});
