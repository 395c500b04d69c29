const { eventually } = require('../support/eventually');
const { reply } = require('../support/smtp-sink');
const { postCap } = require('./cap');

const ALL_CLEAR = { kind: 'cancel', message: 'It is over' };
const followups = (id, producerId = 'admin') => `/producers/${producerId}/notifications/${id}/followups`;

module.exports = (tocsin) => {
  let own, other, sender;
  const alert = (topic, fields) => ({ notification: { topic, messageType: 'Frost', ...fields } });
  const sent = async (client, topic) => (await client.ok('POST', '/producers/admin/notify', alert(topic))).id;

  beforeAll(async () => {
    [own, other] = [await tocsin.topic(), await tocsin.topic()];
    await Promise.all([own, other].map((topic) => tocsin.subscriber(topic)));
    sender = await tocsin.operator('sender', { topics: [own] });
  });

  test('what a sender sends and follows up shows who sent it, also once they are gone', async () => {
    const leaver = await tocsin.operator('sender', { topics: [own] });
    const { id } = await leaver.ok('POST', '/producers/notify', alert(own));
    expect((await tocsin.settled(id)).people.reached).toBe(1);
    const ending = await sender.ok('POST', followups(id), ALL_CLEAR);
    await tocsin.admin.ok('DELETE', `/admin/operators/${leaver.id}`);
    const shown = (one) => sender.read(`/producers/admin/notifications/${one}`);
    expect(await shown(id)).toMatchObject({
      producerId: 'admin',
      sentBy: { id: leaver.id, name: leaver.name },
    });
    expect((await shown(ending.id)).sentBy).toEqual({ id: sender.id, name: sender.name });
    expect((await shown((await postCap(sender, own)).body.id)).sentBy).toEqual({
      id: sender.id,
      name: sender.name,
    });
    expect(await shown(await sent(tocsin.admin, own))).not.toHaveProperty('sentBy');
  });

  test('a sender reaches no other topic, by any door', async () => {
    for (const door of ['notify', 'audience', 'preview'])
      expect(await sender.post(`/producers/admin/${door}`, alert(other))).toBeRefused(403, other);
    const addresses = [{ type: 'EMAIL', value: 'listed@example.org' }];
    expect(await sender.post('/producers/notify', { ...alert(other), addresses })).toBeRefused(403);
    expect(await sender.post(followups(await sent(tocsin.admin, other)), ALL_CLEAR)).toBeRefused(403);
    expect(await postCap(sender, other)).toBeRefused(403);
    const follows = await postCap(tocsin.admin, other);
    for (const msgType of ['Update', 'Cancel'])
      expect(await postCap(sender, own, { msgType, follows })).toBeRefused(403);
  });

  test('a sender cannot revive a CAP warning that has ended on another topic', async () => {
    const follows = await postCap(tocsin.admin, other);
    await tocsin.admin.ok('POST', followups(follows.body.id), ALL_CLEAR);
    for (const msgType of ['Update', 'Cancel'])
      expect(await postCap(sender, own, { msgType, follows })).toBeRefused(403);
  });

  test("only an admin sees a device's token", async () => {
    const addresses = [
      { type: 'EMAIL', value: 'device-owner@example.org' },
      { type: 'GCM', value: 'secret-token-of-a-phone' },
    ];
    const { id } = await tocsin.subscriber(other, {}, { addresses });
    await tocsin.alert(other);
    for (const path of [`/consumers/${id}`, `/consumers/${id}/notifications`, '/admin/deliveries']) {
      expect((await tocsin.admin.get(path)).text).toContain(addresses[1].value);
      const { text } = await sender.get(path);
      expect(text).toContain(addresses[0].value);
      expect(text).not.toContain('secret-token');
    }
  });

  test('an end for part of a CAP warning needs no approval, and a changed limit is on the record', async () => {
    const topic = await tocsin.topic({ approvalAbove: 0 });
    const area = (code) =>
      `<area><areaDesc>${code}</areaDesc><geocode><valueName>ISO2</valueName><value>${code}</value></geocode></area>`;
    for (const value of ['ES', 'CZ'])
      await tocsin.subscriber(topic, { restrictions: { areas: [{ geocode: { type: 'ISO2', value } }] } });
    const follows = await postCap(tocsin.admin, topic, { blocks: [area('ES') + area('CZ')] });
    await tocsin.settled(follows.body.id);
    // A document's own blocks are told by their time, which counts in seconds.
    await eventually(() => !follows.reference.includes(new Date().toISOString().slice(0, 19)));
    const officer = await tocsin.operator('sender', { topics: [topic] });
    const update = (block) => postCap(officer, topic, { msgType: 'Update', follows, blocks: [block] });
    expect((await update(area('CZ'))).status).toBe(403);
    expect((await update(`<responseType>AllClear</responseType>${area('CZ')}`)).status).toBe(202);
    const [made] = await tocsin.admin.read('/admin/audit?action=topic.create');
    expect(made.subject).toMatchObject({ topic, approvalAbove: 0 });
  });

  test('a sender without topics sends on none', async () => {
    expect(await (await tocsin.operator('sender')).post('/producers/notify', alert(own))).toBeRefused(403);
  });

  test("a sender cannot speak as another producer, nor follow up an incident, a user's notice or a deleted topic", async () => {
    const anywhere = await tocsin.operator('sender', { topics: ['*'] });
    expect(await anywhere.post('/producers/notify', alert(own, { producerId: 'agency' }))).toBeRefused(403);
    const theirs = await tocsin.admin.read(`/admin/notifications/${await tocsin.publish(own)}`);
    expect(await anywhere.post(followups(theirs.id, theirs.producerId), ALL_CLEAR)).toBeRefused(403);
    expect(await anywhere.post(followups(theirs.id), ALL_CLEAR)).toBeRefused(404);

    const { ident } = await tocsin.admin.ok('POST', '/notifications', { message: 'Gale', topic: own });
    await tocsin.admin.ok('POST', '/notification', { type: 'data', user: 'someone', subject: 'Ready' });
    const [notice] = await tocsin.admin.read('/admin/notifications?producerIds=admin&limit=1');
    const gone = await tocsin.topic();
    const orphan = await sent(tocsin.admin, gone);
    await tocsin.admin.ok('DELETE', `/admin/topics/${encodeURIComponent(gone)}`);
    for (const id of [ident, notice.id, orphan])
      expect(await anywhere.post(followups(id), ALL_CLEAR)).toBeRefused(403);
  });

  test('a sender resends only on their topics', async () => {
    const [mine, theirs] = [await tocsin.topic(), await tocsin.topic()];
    await Promise.all([mine, theirs].map((topic) => tocsin.subscriber(topic)));
    const resender = await tocsin.operator('sender', { topics: [mine] });
    tocsin.smtp.onMail = () => Promise.reject(reply(554, '5.7.1 Message content rejected as spam'));
    const [first, second] = await Promise.all([mine, theirs].map((topic) => tocsin.alert(topic)));
    tocsin.smtp.behave();

    const [foreign] = await tocsin.deliveriesOf(second);
    expect(await resender.post(`/admin/deliveries/${foreign.id}/resend`)).toBeRefused(403);
    expect(await resender.post(`/admin/deliveries/resend?notificationId=${second}`)).toBeRefused(403);
    expect(await resender.ok('POST', '/admin/deliveries/resend')).toEqual({ resent: 1 });
    expect((await tocsin.settled(first)).states).toEqual({ sent: 1 });
    expect((await tocsin.settled(second)).states).toEqual({ failed: 1 });
  });

  test("only an admin sees the key in a source's URL", async () => {
    const input = { url: `${tocsin.url}/feed?key=hidden`, enabled: false };
    const { id } = await tocsin.admin.ok('POST', '/admin/cap-sources', input);
    for (const path of ['/admin/cap-sources', `/admin/cap-sources/${id}`]) {
      expect((await tocsin.admin.get(path)).text).toContain('hidden');
      expect(JSON.stringify(await sender.read(path))).not.toContain('hidden');
    }
  });
};
