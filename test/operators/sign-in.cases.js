const { Program } = require('../support/program');
const { logInAt } = require('../support/single-sign-on');
const { ADMIN_TOKEN, unique } = require('../support/tocsin');
const { mailedLink } = require('../web/links');

module.exports = (tocsin) => {
  const signIn = (token, device) => tocsin.anonymous.post('/operators/sign-in', { token, device });
  const ask = (email) => tocsin.anonymous.post('/operators/sign-in/links', { email });
  const linkFor = async ({ id }) =>
    (await tocsin.admin.ok('POST', `/admin/operators/${id}/links`)).url.split('=')[1];

  test('an invitation comes in their language, works once, and is stored without its token', async () => {
    const input = {
      email: `${unique('new')}@example.org`,
      name: 'Night shift',
      role: 'viewer',
      languageCode: 'de',
    };
    const { id } = await tocsin.admin.ok('POST', '/admin/operators', { ...input, invite: true });
    expect(
      await tocsin.admin.post('/admin/operators', { ...input, email: input.email.toUpperCase() }),
    ).toBeRefused(409);
    const { mail, url, token } = await mailedLink(tocsin.smtp, input.email);
    expect([mail.subject, url]).toEqual([
      'Einladung zur Warnkonsole',
      `${tocsin.url}/console/#sign-in=${token}`,
    ]);

    const viewer = await tocsin.operator('viewer');
    const [delivery] = await viewer.read(`/admin/deliveries?addresses=${input.email}`);
    const stored = await viewer.read(`/admin/deliveries/${delivery.id}/message?format=json`);
    expect(stored.text).toContain('#sign-in=');
    expect(JSON.stringify([delivery, stored])).not.toContain(token.split('.')[1]);
    expect(await tocsin.anonymous.post('/sign-in', { token })).toBeRefused(401);

    const { body } = await signIn(token);
    expect(await tocsin.as(body.token).read('/admin/me')).toMatchObject({ id, role: 'viewer', topics: [] });
    expect(await signIn(token)).toBeRefused(401);
    expect(JSON.stringify(await tocsin.sql('SELECT t::text FROM operator_token t'))).not.toContain(
      body.token,
    );
  });

  test("asking for a link tells nobody who is an operator, and a recipient's link opens no console", async () => {
    const [{ email }, person] = [await tocsin.operator('sender'), await tocsin.consumer()];
    const statusesFor = async (address) =>
      (await Promise.all(Array.from({ length: 8 }, () => ask(address)))).map(({ status }) => status).sort();
    const [known, unknown] = await Promise.all([statusesFor(email), statusesFor(person.username)]);
    expect(known).toEqual(unknown);
    expect(new Set(known)).toEqual(new Set([202, 429]));
    expect((await signIn((await mailedLink(tocsin.smtp, email)).token)).status).toBe(201);
    expect(await tocsin.admin.read(`/admin/deliveries?addresses=${person.username}`)).toEqual([]);

    const { url } = await tocsin.admin.ok('POST', `/sign-in/links/${person.id}`);
    expect(await signIn(url.split('=')[1])).toBeRefused(401);
  });

  test('a link ends with its time, and when the address changes', async () => {
    const operator = await tocsin.operator('sender');
    const old = await linkFor(operator);
    await tocsin.sql('UPDATE operator_link SET expires_at = now() WHERE operator_id = $1', [operator.id]);
    expect(await signIn(old)).toBeRefused(401);
    const moved = await linkFor(operator);
    await tocsin.admin.ok('PUT', `/admin/operators/${operator.id}`, {
      email: `${unique('moved')}@example.org`,
    });
    expect(await signIn(moved)).toBeRefused(401);
  });

  test('sessions are listed, can be ended by their owner but no colleague, and expire', async () => {
    const [operator, colleague] = [await tocsin.operator('viewer'), await tocsin.operator('sender')];
    const path = `/admin/operators/${operator.id}/tokens`;
    const { body: phone } = await signIn(await linkFor(operator), 'Phone');
    const { body: desk } = await signIn(await linkFor(operator), 'Desk');
    expect((await operator.read(path)).map(({ name }) => name)).toEqual(['Desk', 'Phone', undefined]);
    expect(await colleague.get(path)).toBeRefused(403);
    expect(await colleague.delete(`${path}/${phone.id}`)).toBeRefused(403);
    expect(await colleague.delete(`/admin/operators/${colleague.id}/tokens/${phone.id}`)).toBeRefused(404);

    await tocsin.as(desk.token).ok('DELETE', `${path}/${phone.id}`);
    expect(await tocsin.as(phone.token).get('/admin/me')).toBeRefused(401);
    await tocsin.sql('UPDATE operator_token SET expires_at = now() WHERE id = $1', [desk.id]);
    expect(await tocsin.as(desk.token).get('/admin/me')).toBeRefused(401);
  });

  test('the command line makes an account, and prints a link without any mail', async () => {
    const email = `${unique('cli')}@example.org`;
    const run = async (...args) => {
      const program = new Program(
        'dist/src/cli/tocsin.js',
        { ADMIN_TOKEN, TOCSIN_URL: tocsin.url },
        { args: ['operator', ...args] },
      );
      expect([await program.ended, program.output]).toEqual([0, expect.stringContaining('#sign-in=')]);
      return /#sign-in=(\S+)/.exec(program.output)[1];
    };
    await run('add', email, '--name', 'Duty', '--role', 'sender', '--topic', '*');
    const { body } = await signIn(await run('link', email.toUpperCase()));
    expect(await tocsin.as(body.token).read('/admin/me')).toMatchObject({
      email,
      role: 'sender',
      topics: ['*'],
    });
    expect(tocsin.smtp.to(email)).toEqual([]);
  });

  describe('by single sign-on', () => {
    const start = () => tocsin.anonymous.ok('POST', '/operators/sign-in/sso/start');
    const finish = (attempt, query) => tocsin.anonymous.post('/operators/sign-in/sso', { attempt, query });
    async function as(login) {
      const { url, attempt } = await start();
      return finish(attempt, await logInAt(url, login));
    }

    test('a verified address links an identity once, and from then on only the identity counts', async () => {
      const { id, email } = await tocsin.operator('sender');
      expect(await as('stranger stranger@example.org')).toBeRefused(403, 'No operator');
      expect(await as(`claimer ${email} unverified`)).toBeRefused(403);
      expect((await as(`owner ${email}`)).body.operatorId).toBe(id);
      expect((await as('owner renamed@example.org')).body.operatorId).toBe(id);
      expect(await as(`successor ${email}`)).toBeRefused(403);
      await tocsin.admin.ok('DELETE', `/admin/operators/${id}`);
      expect(await as(`owner ${email}`)).toBeRefused(403);
    });

    test('a response works once, and only for the browser that began', async () => {
      const { email } = await tocsin.operator('viewer');
      const [own, other] = [await start(), await start()];
      const query = await logInAt(own.url, `once ${email}`);
      expect(await finish(other.attempt, query)).toBeRefused(401);
      const state = new URL(other.url).searchParams.get('state');
      expect(await finish(other.attempt, query.replace(/state=[^&]+/, `state=${state}`))).toBeRefused(401);
      expect(await finish('forged', query)).toBeRefused(401);
      expect((await finish(own.attempt, query)).status).toBe(201);
      expect(await finish(own.attempt, query)).toBeRefused(401);
    });
  });
};
