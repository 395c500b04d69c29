const { execFile } = require('node:child_process');
const { promisify } = require('node:util');
const { testWith } = require('../cli/terminal');
const { moxieProducer } = require('../moxie/moxie-client');

/** Signs as Oxford's script does: the date is whatever `date` prints, and the JSON goes out labelled as a form. */
const SIGNER = String.raw`
  now=$(date)
  digest=$(printf 'POST\n%s\ndate:%s\nx-hmac-nonce:%s' "$URL" "$now" $$ | openssl sha1 -hmac "$SECRET" | cut -d' ' -f2)
  curl -s -w ' %{http_code}' "$URL" -d '{"message": "Gas leak"}' \
    -H "X-Moxie-Key: $KEY" -H "Date: $now" -H "X-HMAC-Nonce: $$" -H "Authorization: $digest"`;

module.exports = (tocsin) => {
  let desk;
  beforeAll(async () => (desk = await moxieProducer(tocsin)));

  async function signIn(TZ) {
    const env = {
      PATH: process.env.PATH,
      TZ,
      URL: `${tocsin.url}/notifications/`,
      KEY: desk.keyId,
      SECRET: desk.secret,
    };
    return (await promisify(execFile)('sh', ['-ec', SIGNER], { env })).stdout;
  }
  const read = (ident) => tocsin.anonymous.read(`/notifications/${ident}`);
  async function momentsOf(ident) {
    const [row] = await tocsin.sql('SELECT starts_at, expires_at FROM incident WHERE id = $1', [ident]);
    return [row.starts_at, row.expires_at].map((date) => date.toISOString().slice(0, 16));
  }

  testWith(
    'sh',
    'date',
    'curl',
    'openssl',
    'cut',
  )("Oxford's signer is let in, in summer and in winter", async () => {
    // The last two make `date` print London's summer and winter time, whatever today's season is.
    for (const zone of ['Europe/London', 'BST-1', 'GMT0'])
      expect(await signIn(zone)).toMatch(/"created".* 201$/);
    for (const zone of ['BST0', 'EST5']) expect(await signIn(zone)).toMatch(/5 minutes.* 401$/);
  });

  test.each([
    ['winter', '2030-01-15T09:00:00', '2030-01-15T10:00:00', ['2030-01-15T09:00', '2030-01-15T10:00']],
    ['summer', '2030-06-22T09:00:00', '2030-06-22T10:00:00', ['2030-06-22T08:00', '2030-06-22T09:00']],
    ['spring', '2030-03-31T00:59:00', '2030-03-31T02:00:00', ['2030-03-31T00:59', '2030-03-31T01:00']],
    ['autumn', '2030-10-27T01:40:00', '2030-10-27T01:20:00', ['2030-10-27T00:40', '2030-10-27T01:20']],
  ])(
    'local dates of %s are kept as the right moments, and shown as they came',
    async (_, timestamp, expires, moments) => {
      const ident = await desk.incident({ timestamp, expires });
      await desk.ok('POST', `/notifications/${ident}/followup`, { message: 'On site', timestamp });
      expect(await momentsOf(ident)).toEqual(moments);
      expect(await read(ident)).toMatchObject({
        timestamp,
        expires,
        _embedded: { followups: [{ timestamp }] },
      });
    },
  );

  test.each([
    ['2030-06-22T08:00:00Z', '2030-06-22T09:00:00'],
    ['2030-06-22T10:00:00+02:00', '2030-06-22T09:00:00'],
    ['2030-6-22T9:0:0', '2030-06-22T09:00:00'],
    ['2030-03-31T01:30:00', '2030-03-31T02:30:00'],
    ['9999-12-31T23:59:59', '9999-12-31T23:59:59'],
  ])('%s is shown as %s', async (timestamp, shown) => {
    expect(await read(await desk.incident({ timestamp }))).toMatchObject({ timestamp: shown });
  });

  test('an incident in the repeated hour can be read and sent back without moving', async () => {
    for (const hour of ['2030-10-27T00', '2030-10-27T01']) {
      const ident = await desk.incident({ timestamp: `${hour}:10:00Z`, expires: `${hour}:50:00Z` });
      await desk.ok('POST', `/notifications/${ident}`, { ...(await read(ident)), message: 'Reworded' });
      expect(await momentsOf(ident)).toEqual([`${hour}:10`, `${hour}:50`]);
    }
  });

  test("an incident dated by London's clocks is on the board at once", async () => {
    const timestamp = new Date().toLocaleString('sv-SE', { timeZone: 'Europe/London' }).replace(' ', 'T');
    const ident = await desk.incident({ timestamp });
    const { _embedded } = await tocsin.anonymous.read('/notifications/');
    expect(_embedded.notifications).toContainEqual(expect.objectContaining({ ident, timestamp }));
  });

  test('a refusal quotes the dates in local time', async () => {
    const dates = { timestamp: '2030-06-22T09:00:00', expires: '2030-06-22T07:30:00Z' };
    expect(await desk.post('/notifications', { message: 'Gas leak', ...dates })).toBeRefused(
      400,
      '2030-06-22T08:30:00 is before the timestamp, 2030-06-22T09:00:00',
    );
  });
};
