const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { encode } = require('iconv-lite');
const { ROOT } = require('../support/program');
const { point, within } = require('../support/shapes');
const { useTocsin } = require('../support/suite');
const { useTerminal } = require('./terminal');

const TOPIC = 'urn:oasis:names:tc:emergency:cap';
const FROST = readFileSync(join(ROOT, 'examples/frost.cap.xml'), 'utf8');
const tocsin = useTocsin();
const terminal = useTerminal();

async function send(input, ...args) {
  const command = ['send', '-', '--json', '--url', tocsin.url, ...args];
  return JSON.parse((await terminal.tocsin(command, { input })).stdout);
}

test('a CAP file is counted as it would go, and a dry run leaves no trace', async () => {
  const { id: TOCSIN_PRODUCER, keyId: TOCSIN_KEY_ID, secret: TOCSIN_SECRET } = await tocsin.producer();
  Object.assign(terminal.environment, { TOCSIN_PRODUCER, TOCSIN_KEY_ID, TOCSIN_SECRET });
  const inside = await tocsin.subscriber(TOPIC, within(point(-0.5, 39.5)));
  await tocsin.subscriber(TOPIC, within(point(13.5, 50.3)));
  const one = { matched: 1, unreachable: 0, channels: { EMAIL: 1 } };
  const nobody = (words) => ({
    matched: 0,
    unreachable: 0,
    channels: {},
    warnings: [expect.stringContaining(words)],
  });

  expect(await send(FROST, '--dry-run', '--topic', TOPIC)).toEqual({ ...one, warnings: [] });
  expect(await send(FROST.replace('Actual', 'Test'), '--dry-run')).toEqual(nobody('status: is Test'));
  expect(await tocsin.admin.read('/admin/notifications')).toEqual([]);

  const saved = encode(FROST.replace('UTF-8', 'UTF-16'), 'utf-16le', { addBOM: true });
  const { id, progress } = await send(saved, '--wait');
  expect(progress.states).toEqual({ sent: 1 });
  expect(tocsin.smtp.of(id)).toMatchObject([
    { recipients: [inside.username], text: expect.stringContaining('-4 °C') },
  ]);
  expect(await send(FROST, '--dry-run')).toEqual(nobody('nothing is sent again'));

  // A cancellation is for those who were warned, so not for someone elsewhere.
  await tocsin.subscriber(TOPIC, within(point(10, 50)));
  const cancel = FROST.replace('frost-1', 'frost-2')
    .replace('>Alert<', '>Cancel<')
    .replace(
      '</scope>',
      '</scope><references>station@example.org,frost-1,2026-01-15T18:00:00+01:00</references>',
    );
  expect(await send(cancel, '--dry-run')).toMatchObject(one);
  expect((await send(cancel, '--wait')).progress.states).toEqual({ sent: 1 });
});
