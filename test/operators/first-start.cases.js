const linkIn = ({ program }) => /\/console\/#first-admin=(\S+)/.exec(program.output)?.[1];

module.exports = (tocsin) => {
  const claim = (token, email) =>
    tocsin.anonymous.post('/operators/sign-in/first-admin', { token, email, name: 'Chief' });
  const toDo = async () =>
    (await tocsin.admin.read('/admin/checklist')).filter(({ done }) => !done).map(({ step }) => step);

  test('prints a link that makes one admin, who cannot lock everyone out', async () => {
    const token = linkIn(tocsin);
    expect(await toDo()).toEqual([
      'admin',
      'organisation',
      'publicUrl',
      'topic',
      'people',
      'colleague',
      'warnings',
      'alarms',
    ]);
    expect(await tocsin.anonymous.post('/operators/sign-in', { token })).toBeRefused(401);
    expect(await claim(`${token}0`, 'chief@example.org')).toBeRefused(401);
    expect(await claim(token, 'no address')).toBeRefused(400, 'email');

    const answers = await Promise.all([claim(token, 'chief@example.org'), claim(token, 'rival@example.org')]);
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 401]);
    const { token: session, operatorId } = answers.find(({ status }) => status === 201).body;
    const chief = tocsin.as(session);
    expect(await chief.read('/admin/me')).toMatchObject({
      id: operatorId,
      name: 'Chief',
      role: 'admin',
      topics: ['*'],
    });

    const path = `/admin/operators/${operatorId}`;
    expect(await chief.delete(path)).toBeRefused(409, 'last admin');
    expect(await chief.put(path, { role: 'viewer' })).toBeRefused(409, 'last admin');

    const deputy = await tocsin.operator('admin');
    await tocsin.topic();
    await tocsin.consumer();
    expect(await toDo()).toEqual(['organisation', 'publicUrl', 'warnings', 'alarms']);
    const removals = await Promise.all([chief.delete(`/admin/operators/${deputy.id}`), deputy.delete(path)]);
    expect(removals.filter(({ status }) => status === 204)).toHaveLength(1);

    const [left] = await tocsin.admin.read('/admin/operators');
    await tocsin.admin.ok('DELETE', `/admin/operators/${left.id}`);
    expect(await claim(token, 'late@example.org')).toBeRefused(401);
  });

  test('prints no link once the installation holds anything, and every process obeys a change at once', async () => {
    const other = await tocsin.sibling({ ROLE: 'api' });
    try {
      expect(linkIn(other)).toBeUndefined();
      expect(other.program.output).toContain('tocsin operator add');

      const { id, token } = await tocsin.operator('admin');
      expect((await other.as(token).get('/admin/tokens')).status).toBe(200);
      await tocsin.admin.ok('PUT', `/admin/operators/${id}`, { role: 'viewer' });
      expect(await other.as(token).get('/admin/tokens')).toBeRefused(403);
      await tocsin.admin.ok('DELETE', `/admin/operators/${id}`);
      expect(await other.as(token).get('/admin/me')).toBeRefused(401);
    } finally {
      await other.stop();
    }
  });
};
