const { randomBytes } = require('node:crypto');
const { useStage } = require('./stage');

const stage = useStage();

test('a limit of three connections costs nobody their mail or an attempt', async () => {
  const postfix = await stage.startPostfix({ settings: { smtpd_client_connection_count_limit: 3 } });
  await stage.startTocsin();
  await stage.expectEachMailedOnce(await stage.alertCrowd(200));
  const refusals = postfix.logged(/Connection concurrency limit exceeded/).length;
  expect(refusals).toBeGreaterThan(0);
  expect(refusals).toBeLessThan(100);
});

test('a limit on mails a second costs nobody their mail or an attempt', async () => {
  const postfix = await stage.startPostfix({
    settings: { smtpd_client_message_rate_limit: 10, anvil_rate_time_unit: '1s' },
  });
  await stage.startTocsin();
  await stage.expectEachMailedOnce(await stage.alertCrowd(40));
  expect(postfix.logged(/Message delivery request rate limit exceeded/)).not.toEqual([]);
});

test.each([
  ['announces', {}],
  ['reveals only after the body', { smtpd_discard_ehlo_keywords: 'size' }],
])('past a size limit that Postfix %s, the words arrive and name the file left out', async (_, settings) => {
  await stage.startPostfix({ settings: { message_size_limit: 100_000, ...settings } });
  await stage.startTocsin();
  const map = {
    filename: 'map.png',
    mediaType: 'image/png',
    content: randomBytes(150_000).toString('base64'),
  };
  const { id, addresses } = await stage.alertCrowd(3, {
    commonPayload: { textMessage: 'Leave the low fields.' },
    infoElements: [{ resources: [map] }],
  });

  await stage.tocsin.settled(id);
  expect(await stage.arrivalsOf(id)).toEqual(addresses);
  for (const { text, attachments } of stage.mailboxes.mails) {
    expect(text).toMatch(/Leave the low fields\./);
    expect(text).toContain('map.png');
    expect(attachments).toEqual([]);
  }
});
