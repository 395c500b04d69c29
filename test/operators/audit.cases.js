const { createServer } = require('node:http');
const { once } = require('node:events');
const { eventually } = require('../support/eventually');
const { unique } = require('../support/tocsin');
const { postCap } = require('./cap');

const CSV = { 'Content-Type': 'text/csv' };

module.exports = (tocsin) => {
  /** The entries that `acts` adds, oldest first. */
  async function recordOf(acts) {
    const [last] = await tocsin.admin.read('/admin/audit?limit=1');
    await acts();
    return (await tocsin.admin.read('/admin/audit')).filter(({ id }) => id > last.id).reverse();
  }
  const brief = (entries) => entries.map(({ actor, action }) => `${actor.type} ${action}`);

  test('records each send once, by whoever made it, through every door', async () => {
    const topic = await tocsin.topic();
    const [admin, service] = [await tocsin.operator('admin'), await tocsin.service()];
    const producer = await tocsin.producer({ scopes: ['notify', 'incidents'] });
    const body = { notification: { topic, messageType: 'Frost' } };
    const entries = await recordOf(async () => {
      const key = { 'Idempotency-Key': 'once' };
      const { id } = await producer.ok('POST', '/producers/notify', body, key);
      await producer.ok('POST', '/producers/notify', body, key);
      await admin.ok('POST', '/producers/admin/audience', body);
      await admin.ok('POST', `/producers/${producer.id}/notifications/${id}/followups`, {
        kind: 'cancel',
        message: 'Over',
      });
      await postCap(admin, topic, { msgType: 'Update', follows: await postCap(tocsin.admin, topic) });
      await service.ok('POST', '/notification', { type: 'data', user: 'someone', subject: 'Ready' });
      const { ident } = await admin.ok('POST', '/notifications', { message: 'Gale', topic });
      await admin.ok('POST', '/push', { notification: ident, message: 'Stay indoors' });
      await admin.ok('DELETE', `/notifications/${ident}`);
      await admin.ok('POST', '/notifications', { message: 'Only on the board' });
    });
    expect(brief(entries)).toEqual([
      'producer notification.send',
      'operator notification.cancel',
      'admin-token notification.send',
      'operator notification.update',
      'service notification.send',
      'operator notification.send',
      'operator incident.create',
      'operator notification.send',
      'operator notification.cancel',
      'operator notification.cancel',
      'operator incident.delete',
      'operator incident.create',
    ]);
    expect(entries[0]).toMatchObject({
      actor: { id: producer.id },
      subject: { type: 'notification', topic, name: 'Frost' },
    });
    expect(entries[1]).toMatchObject({
      actor: { id: admin.id, name: admin.name },
      subject: { of: entries[0].subject.id },
    });

    await admin.ok('DELETE', `/admin/notifications?producerIds=${producer.id}`);
    await tocsin.admin.ok('DELETE', `/admin/operators/${admin.id}`);
    const kept = await tocsin.admin.read(
      `/admin/audit?operatorId=${admin.id}&action=notification.update,history.delete`,
    );
    expect(kept.map(({ actor, action }) => [actor.name, action])).toEqual([
      [admin.name, 'history.delete'],
      [admin.name, 'notification.update'],
    ]);
  });

  test('records what a polled source sends', async () => {
    const { document } = await postCap(tocsin.anonymous, 'none');
    const feed = createServer((_, response) => response.end(document));
    await once(feed.listen(0, '127.0.0.1'), 'listening');
    try {
      const url = `http://127.0.0.1:${feed.address().port}/`;
      const { id } = await tocsin.admin.ok('POST', '/admin/cap-sources', { url });
      const entry = await eventually(
        async () => (await tocsin.admin.read('/admin/audit?actorType=source'))[0],
      );
      expect(entry).toMatchObject({ actor: { type: 'source', id }, action: 'notification.send' });
      await tocsin.admin.ok('DELETE', `/admin/cap-sources/${id}`);
    } finally {
      feed.close();
    }
  });

  test('records changes of access, and nothing that was refused', async () => {
    const admin = await tocsin.operator('admin');
    const entries = await recordOf(async () => {
      const { id } = await tocsin.operator('viewer');
      const path = `/admin/operators/${id}`;
      await admin.ok('PUT', path, { role: 'sender' });
      expect(await admin.put(path, { email: admin.email })).toBeRefused(409);
      const { url } = await admin.ok('POST', `${path}/links`);
      const session = await tocsin.anonymous.ok('POST', '/operators/sign-in', { token: url.split('=')[1] });
      await tocsin.as(session.token).ok('DELETE', `${path}/tokens/${session.id}`);
      await admin.ok('DELETE', path);
      const producer = await admin.ok('POST', '/admin/producers', { id: unique('sensor') });
      await admin.ok('POST', `/admin/producers/${producer.id}/keys`);
      await admin.ok('DELETE', `/admin/producers/${producer.id}/keys/${producer.keyId}`);
      expect(await admin.delete('/admin/producers/unknown')).toBeRefused(404);
      await admin.ok('DELETE', `/admin/tokens/${(await admin.ok('POST', '/admin/tokens')).id}`);
    });
    expect(entries.map(({ action }) => action).join(' ')).toBe(
      'operator.create token.create operator.change operator.link operator.sign-in operator.sign-out operator.delete ' +
        'producer.create key.create key.revoke token.create token.revoke',
    );
  });

  test('records imports, exports and erasures, and keeps nothing of the erased', async () => {
    const file = 'email,name,country\nforgotten@example.org,Forgotten Person,ES\n';
    let person;
    const entries = await recordOf(async () => {
      await tocsin.admin.ok('POST', '/admin/consumers?dryRun=true', file, CSV);
      await tocsin.admin.ok('POST', '/admin/consumers', file, CSV);
      await tocsin.admin.ok('GET', '/admin/consumers', undefined, { Accept: 'text/csv' });
      [person] = await tocsin.admin.read('/consumers?username=forgotten@example.org');
      await (await tocsin.signedIn(person)).read(`/consumers/${person.id}/export`);
      await tocsin.admin.ok('POST', '/notification', {
        type: 'data',
        user: person.username,
        subject: 'For Forgotten',
      });
    });
    expect(brief(entries)).toEqual([
      'admin-token people.import',
      'admin-token people.export',
      'admin-token token.create',
      'consumer people.export',
      'admin-token notification.send',
    ]);
    expect(entries[2].subject.name).toBe(person.username);

    const erasure = await recordOf(() => tocsin.admin.ok('DELETE', `/consumers/${person.id}`));
    expect(erasure).toMatchObject([{ action: 'people.erase', subject: { id: person.id, count: 1 } }]);
    expect((await tocsin.admin.get('/admin/audit?limit=1000')).text).not.toMatch(/forgotten/i);
    expect(JSON.stringify(await tocsin.sql('SELECT * FROM audit_entry'))).not.toMatch(/forgotten/i);
  });

  test('is paged, newest first, and no route changes it', async () => {
    const all = await tocsin.admin.read('/admin/audit?limit=4');
    const { body, headers } = await tocsin.admin.get('/admin/audit?limit=2');
    expect([...body, ...(await tocsin.admin.read(/<(.*)>/.exec(headers.link)[1]))]).toEqual(all);
    expect(Date.parse(all[0].at)).toBeGreaterThan(Date.parse(all[3].at));
    expect(await tocsin.admin.read('/admin/audit?until=2020-01-01T00:00:00Z')).toEqual([]);
    for (const method of ['POST', 'PUT', 'DELETE'])
      expect(await tocsin.admin.request(method, '/admin/audit')).toBeRefused(404);
  });
};
