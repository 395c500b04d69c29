const { unique } = require('../support/tocsin');

const area = (name, longitude) => ({ name, geometry: { type: 'Point', coordinates: [longitude, 40] } });
const at = (...areas) => ({ restrictions: { areas } });

module.exports = (tocsin) => {
  const pathOf = (topic) => `/admin/topics/${encodeURIComponent(topic)}/subscribers`;
  const subscriptionOf = async ({ id }, topic) =>
    (await tocsin.admin.read(`/consumers/${id}/subscriptions?topics=${topic}`))[0];
  const leave = ({ id, subscription }) =>
    tocsin.admin.ok('DELETE', `/consumers/${id}/subscriptions/${subscription.id}`);

  test('members keep their own places and channels, and nobody who left is subscribed', async () => {
    const [frost, hail, floods] = [await tocsin.topic(), await tocsin.topic(), await tocsin.topic()];
    const group = unique('Members');
    const member = { groups: [group] };
    const [home, field, town] = [area('Home', 1), area('Field', 2), area('Town', 3)];
    const quietHours = { from: '22:00', to: '06:00' };
    const also = ({ id }, terms) =>
      tocsin.admin.ok('POST', `/consumers/${id}/subscriptions`, { topic: hail, ...terms });

    const placed = await tocsin.subscriber(
      frost,
      { ...at(home), channelTypes: ['EMAIL'], quietHours },
      member,
    );
    await also(placed, { ...at(home, field), channelTypes: ['EMAIL'] });
    const unplaced = [await tocsin.consumer(member), await tocsin.subscriber(frost, {}, member)];
    const leftThis = await tocsin.subscriber(floods, {}, member);
    await also(leftThis, at(home));
    await leave(leftThis);
    const leftAll = await tocsin.subscriber(frost, at(home), member);
    await leave(leftAll);
    const paused = await tocsin.subscriber(frost, { enabled: false }, member);
    const signedUp = await tocsin.subscriber(frost, at(home), member);
    await tocsin.sql('INSERT INTO signed_up VALUES ($1)', [signedUp.id]);
    const outsider = await tocsin.subscriber(frost, at(home));

    const count = () => tocsin.admin.read(`${pathOf(floods)}?group=${group.toLowerCase()}`);
    const enrol = (input) => tocsin.admin.ok('POST', pathOf(floods), { group, ...input });
    expect(await count()).toEqual({
      subscribed: 0,
      everywhere: 0,
      withPlace: 1,
      withoutPlace: 2,
      leftAlone: 4,
    });
    expect(await enrol({ withoutPlace: 'skip' })).toEqual({ added: 1 });
    expect(await enrol({ withoutPlace: 'areas', areas: [town] })).toEqual({ added: 2 });
    expect(await enrol({ withoutPlace: 'everywhere' })).toEqual({ added: 0 });
    expect(await count()).toEqual({
      subscribed: 3,
      everywhere: 0,
      withPlace: 0,
      withoutPlace: 0,
      leftAlone: 4,
    });

    expect(await subscriptionOf(placed, floods)).toMatchObject({
      ...at(home, field),
      channelTypes: ['EMAIL'],
      quietHours,
    });
    for (const one of [leftThis, leftAll, paused, signedUp, outsider])
      expect(await subscriptionOf(one, floods)).toBeUndefined();
    for (const [where, told] of [
      [field, [placed]],
      [town, unplaced],
    ]) {
      const id = await tocsin.alert(floods, { priority: 'urgent', infoElements: [{ areas: [where] }] });
      expect(tocsin.smtp.recipientsOf(id)).toEqual(told.map(({ username }) => username).sort());
    }
    const trail = await tocsin.admin.read('/admin/audit?action=topic.subscribe');
    expect(trail.map(({ subject }) => subject.count)).toEqual([2, 1]);
  });

  test('a choice of areas without any is refused, since it would mean everywhere', async () => {
    const { status, body } = await tocsin.admin.post(pathOf(await tocsin.topic()), {
      withoutPlace: 'areas',
      areas: [],
    });
    expect([status, body.errors[0].path]).toEqual([400, 'areas']);
  });
};
