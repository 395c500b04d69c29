// Runs the manual's examples as they stand on the page.
const { cpSync, mkdirSync, readFileSync, symlinkSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT } = require('../support/program');
const { ADMIN_TOKEN, Tocsin } = require('../support/tocsin');
const { blocksOf, testWith, useTerminal } = require('./terminal');

const terminal = useTerminal();
const tocsin = new Tocsin();

beforeAll(async () => {
  await tocsin.start();
  terminal.putTocsinOnPath();
  terminal.environment.PORT = new URL(tocsin.url).port;
  for (const folder of ['.tocsin', 'node_modules']) mkdirSync(terminal.path(folder));
  terminal.save('.tocsin/admin-token', `${ADMIN_TOKEN}\n`);
  symlinkSync(ROOT, terminal.path('node_modules/tocsin'));
  cpSync(join(ROOT, 'examples'), terminal.path('examples'), { recursive: true });
}, 150_000);
afterAll(() => tocsin.stop());

testWith('sh')('the tour of the command line', async () => {
  const output = await terminal.ok(['sh', '-ec', blocksOf('docs/cli.md', 'The command line')[0]]);
  const [id] = /[\da-f-]{36}/.exec(output);
  expect(output).toContain('3 created, 0 updated, 0 refused\nMatching subscriptions: 1\nDeliveries: 1 EMAIL');
  expect(await tocsin.deliveriesOf(id)).toMatchObject([
    { producerId: 'station', state: 'previewed', address: { value: 'orchard@example.org' } },
  ]);
});

test('with no mail server, --wait ends with 0 and says that nobody was reached', async () => {
  const topic = await tocsin.topic();
  await tocsin.subscriber(topic);
  const input = JSON.stringify({ topic, messageType: 'Storm' });
  expect(await terminal.tocsin(['send', '-', '--wait'], { input })).toEqual({
    code: 0,
    stdout: expect.stringContaining('People: 0 of 1 reached, 1 not reached'),
    stderr: expect.stringContaining('Nobody was reached.'),
  });
});

testWith('bash', 'curl')('"Your first alert" in the README', async () => {
  const [block, reading] = blocksOf('README.md', 'Your first alert');
  const script = block.replaceAll('http://127.0.0.1:3000', tocsin.url);
  expect(script).not.toMatch(/:3000\b/);
  const [, id] = /\{"id":"([\da-f-]{36})","warnings":\[\]\}/.exec(await terminal.ok(['bash', '-ec', script]));
  await tocsin.settled(id);
  const delivery = (await tocsin.deliveriesOf(id)).find(
    ({ address }) => address.value === 'grower@example.org',
  );
  expect(delivery.state).toBe('previewed');

  const [definitionOfApi] = script.split('\n');
  const showMail = `${definitionOfApi}\n${reading}`;
  expect(await terminal.ok(['bash', '-ec', showMail])).toContain('85 km/h');
});

testWith(
  'bash',
  'curl',
  'openssl',
)('the guide, from its first command to its last', async () => {
  const blocks = readFileSync(join(ROOT, 'docs/guide.md'), 'utf8').matchAll(/^```sh\n([^]*?)^```/gm);
  const script = [...blocks]
    .map(([, code]) => code)
    .join('')
    .replaceAll('http://127.0.0.1:3000', tocsin.url);
  expect(script).not.toMatch(/:3000\b/);
  const output = await terminal.ok(['bash', '-eo', 'pipefail', '-c', script]);

  for (const promised of [
    '"matched":1',
    '{ total: 2, reached: 0, waiting: 0, unreached: 2 }',
    '"reasonCode":"previewed"',
    '-3 °C',
  ])
    expect(output).toContain(promised);
  const [ending, alert] = await tocsin.admin.read('/producers/frost-station/notifications');
  expect(ending.followup).toMatchObject({ kind: 'cancel', reason: 'ended', of: [alert.id] });
  await tocsin.settled(ending.id);
  for (const { id } of [alert, ending]) {
    const addresses = (await tocsin.deliveriesOf(id)).map(({ address }) => address.value);
    expect(addresses.sort()).toEqual(['duty@example.org', 'vineyard@example.org']);
  }
});

test('docs/operations.md lists every metric, and its alerts use no other', async () => {
  const page = readFileSync(join(ROOT, 'docs/operations.md'), 'utf8');
  const namesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name).sort();
  const served = namesIn(await tocsin.admin.read('/metrics'), /^# TYPE tocsin_(\w+)/gm);
  expect(namesIn(page, /^\| `([a-z]+_[a-z_]+)` /gm)).toEqual(served);
  expect(served).toEqual(expect.arrayContaining(namesIn(page, /\btocsin_(\w+)/g)));
});

describe('publishing from your own code', () => {
  /** Resolves to the stored notifications of a new producer that ran the example `times` times. */
  async function publishedBy(heading, interpreter, times) {
    const producer = await tocsin.producer();
    const { id: TOCSIN_PRODUCER, keyId: TOCSIN_KEY_ID, secret: TOCSIN_SECRET } = producer;
    const env = { TOCSIN_URL: tocsin.url, TOCSIN_PRODUCER, TOCSIN_KEY_ID, TOCSIN_SECRET };
    const [input] = blocksOf('docs/client.md', heading);
    for (let run = 0; run < times; run++) await terminal.ok(interpreter, { env, input });
    return producer.read(`/producers/${producer.id}/notifications`);
  }
  const once = [{ commonPayload: { textMessage: 'Starke Böen heute Nacht.' } }];

  test('in Node', async () => {
    const published = await publishedBy('Node and TypeScript', [process.execPath, '--input-type=module'], 1);
    expect(published).toMatchObject([{ messageType: 'Storm Alert', progress: { done: true } }]);
  });

  testWith(
    'sh',
    'curl',
    'openssl',
  )('in a shell, where running it twice publishes once', async () => {
    expect(await publishedBy('Shell', ['sh', '-e'], 2)).toMatchObject(once);
  });

  testWith('python3')('in Python, where running it twice publishes once', async () => {
    expect(await publishedBy('Python', ['python3'], 2)).toMatchObject(once);
  });
});
