const { eventually } = require('../support/eventually');
const { reply } = require('../support/smtp-sink');
const { TcpProxy } = require('../support/tcp-proxy');
const { RETURN_PATH, useStage } = require('./stage');

const stage = useStage();

async function subscribe(usernames) {
  const [topic, people] = [await stage.tocsin.topic(), []];
  for (const username of usernames) people.push(await stage.tocsin.subscriber(topic, {}, { username }));
  return { topic, people };
}

async function disabledAmong(people) {
  const lists = await Promise.all(
    people.map(({ id }) => stage.tocsin.admin.read(`/consumers/${id}/addresses`)),
  );
  return lists.flat().flatMap(({ enabled, value }) => (enabled === false ? [value] : []));
}

test('under pipelining each refusal stays with its own address, though Postfix hangs up on errors', async () => {
  const postfix = await stage.startPostfix({
    settings: {
      smtpd_data_restrictions: 'reject_unauth_pipelining',
      smtpd_forbid_unauth_pipelining: 'yes',
      smtpd_recipient_restrictions: 'check_recipient_access regexp:{ {/^barred/ REJECT} }',
      // A refused recipient is two errors, since the DATA behind it is refused too.
      smtpd_soft_error_limit: 5,
      smtpd_hard_error_limit: 6,
    },
  });
  const writes = [];
  const onWrite = (bytes) => writes.push(bytes.toString());
  const tap = await stage.own(TcpProxy.start(postfix.port, { roundTripMs: 10, onWrite }));
  const tocsin = await stage.startTocsin({ SMTP_URL: `smtp://127.0.0.1:${tap.port}`, SMTP_CONNECTIONS: 1 });
  const kinds = {
    g: 'good#@example.org',
    u: 'unknown#@example.org',
    b: 'barred#@example.org',
    f: 'far#@example.net',
  };
  const addresses = [...'gggugggbggfgguuubuggugugguubuuggg'].map((kind, n) => kinds[kind].replace('#', n));
  const named = (start) => addresses.filter((address) => address.startsWith(start));
  const { topic, people } = await subscribe(addresses);

  const id = await tocsin.publish(topic);
  const expected = (address) => {
    if (address.startsWith('good')) return { state: 'sent', attempts: 1 };
    // A policy may change, so those refusals wait for a retry.
    const state = address.startsWith('unknown') ? 'failed' : 'queued';
    return { state, error: expect.stringContaining(`<${address}>`) };
  };
  await eventually(async () => {
    const results = (await tocsin.deliveriesOf(id)).map((one) => [one.address.value, one]);
    expect(Object.fromEntries(results)).toMatchObject(
      Object.fromEntries(addresses.map((one) => [one, expected(one)])),
    );
    return true;
  });
  expect(await stage.arrivalsOf(id)).toEqual(named('good').sort());
  for (const { to, recipients } of stage.mailboxes.mails) expect([to.text]).toEqual(recipients);
  expect(await disabledAmong(people)).toEqual(named('unknown'));

  const envelopeBehindBody = /\r\n\.\r\nMAIL FROM:.*\r\nRCPT TO:.*\r\nDATA\r\n$/;
  expect(writes.filter((text) => envelopeBehindBody.test(text))).not.toEqual([]);
  expect(postfix.logged(/too many errors/)).not.toEqual([]);
  expect(postfix.logged(/improper command pipelining/i)).toEqual([]);
});

test('addresses that Postfix will not relay to hold up no others', async () => {
  await stage.startPostfix();
  const tocsin = await stage.startTocsin();
  const addresses = Array.from({ length: 300 }, (_, n) => `p${n}@example.${n % 10 ? 'org' : 'net'}`);
  const request = {
    includeSubscribers: false,
    addresses: addresses.map((value) => ({ type: 'EMAIL', value })),
  };
  const id = await tocsin.publish(await tocsin.topic(), { priority: 'urgent' }, request);
  await eventually(() => stage.mailboxes.mails.length >= 270);
  expect(await stage.arrivalsOf(id)).toEqual(addresses.filter((one) => one.endsWith('.org')).sort());
});

describe.each([
  ['keeps our ids', {}, true],
  [
    'replaces Message-ID and takes no envelope id',
    {
      smtpd_discard_ehlo_keywords: 'dsn',
      header_checks: 'regexp:{ {/^Message-ID:/ REPLACE Message-ID: <other@relay.example.org>} }',
    },
    false,
  ],
])('a Postfix that %s', (_, settings, keepsIds) => {
  test('writes bounces that fail their own deliveries, and disable only the dead mailbox', async () => {
    const refusals = {
      'dead@example.org': '5.1.1 No such user',
      'busy@example.org': '5.1.1 This IP has sent to too many recipients this hour',
      'full@example.org': '5.2.2 Mailbox full',
    };
    await stage.startPostfix({ settings });
    const [{ mailboxes }, tocsin] = [stage, await stage.startTocsin()];
    mailboxes.onRecipient = (address) => refusals[address] && Promise.reject(reply(550, refusals[address]));
    const { topic, people } = await subscribe(['live@example.org', ...Object.keys(refusals)]);
    const id = await tocsin.alert(topic);
    await eventually(() => mailboxes.to(RETURN_PATH).length === 3);

    const service = await tocsin.service();
    for (const { raw } of mailboxes.to(RETURN_PATH)) {
      const { deliveryId } = await service.ok('POST', '/channels/email/bounces', raw);
      expect(
        [`Original-Envelope-Id: ${deliveryId}`, `<${deliveryId}@`].map((one) => raw.includes(one)),
      ).toEqual([keepsIds, keepsIds]);
    }
    const errors = (await tocsin.deliveriesOf(id)).flatMap(({ address, error }) =>
      error ? [[address.value, error]] : [],
    );
    expect(errors.sort()).toEqual(
      Object.entries(refusals)
        .map(([address, words]) => [address, `Bounced: 550 ${words}`])
        .sort(),
    );
    expect((await tocsin.settled(id)).people).toMatchObject({ reached: 1, unreached: 3 });
    expect(await disabledAmong(people)).toEqual(['dead@example.org']);
  });
});
