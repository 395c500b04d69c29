const { reply, SmtpSink } = require('../support/smtp-sink');
const { useTocsin } = require('../support/suite');

const PASSWORD = 'p@ss:wörd';
const sessions = new Set();
let acceptsLogin = true;

// smtp-server warns that its built-in certificate, which is self-signed, is public.
jest.spyOn(console, 'error').mockImplementation();
const relay = new SmtpSink();
const tocsin = useTocsin(async () => {
  await relay.start({
    authOptional: false,
    disabledCommands: [],
    onAuth: ({ username, password }, { id, secure }, done) =>
      acceptsLogin && secure && password === PASSWORD
        ? done(null, { user: sessions.add(id) && username })
        : done(reply(535, 'No')),
  });
  const credentials = `alerts:${encodeURIComponent(PASSWORD)}@`;
  return {
    SMTP_URL: `${relay.url.replace('//', `//${credentials}`)}?tls.rejectUnauthorized=false`,
    SMTP_CONNECTIONS: 2,
  };
});
afterAll(() => relay.stop());

const listing = (count) => ({
  addresses: Array.from({ length: count }, (_, n) => ({ type: 'EMAIL', value: `r${n}@example.org` })),
});

test('a refused login is recorded, without the password', async () => {
  acceptsLogin = false;
  const [delivery] = await tocsin.deliveriesOf(await tocsin.alert(await tocsin.topic(), {}, listing(1)));
  acceptsLogin = true;
  expect(delivery).toMatchObject({ state: 'failed', error: expect.stringContaining('535') });
  expect(JSON.stringify(delivery) + tocsin.program.output).not.toContain('p@ss');
});

test('mail goes out after STARTTLS and a login, many to a connection', async () => {
  const id = await tocsin.alert(await tocsin.topic(), {}, listing(30));
  expect(relay.of(id)).toHaveLength(30);
  expect(sessions.size).toBeLessThan(5);
});

test('a connection that the relay has closed meanwhile costs no mail', async () => {
  const topic = await tocsin.topic();
  await tocsin.alert(topic, {}, listing(2));
  for (const connection of relay.server.connections) connection.close();
  expect((await tocsin.settled(await tocsin.publish(topic, {}, listing(2)))).states).toEqual({ sent: 2 });
});
