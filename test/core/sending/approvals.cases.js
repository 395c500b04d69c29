const { eventually } = require('../../support/eventually');

const NOTIFY = '/producers/admin/notify';
const capAlert = (identifier) => `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
  <identifier>${identifier}</identifier><sender>duty@example.org</sender>
  <sent>${new Date().toISOString().slice(0, 19)}+00:00</sent><status>Actual</status><msgType>Alert</msgType><scope>Public</scope>
  <info><category>Met</category><event>Frost</event><urgency>Expected</urgency><severity>Severe</severity><certainty>Likely</certainty></info>
</alert>`;

module.exports = (tocsin) => {
  let topic, people, sender, approver;
  beforeEach(async () => {
    topic = await tocsin.topic({ approvalAbove: 1, parameterDescriptors: [] });
    [sender, approver, ...people] = await Promise.all([
      tocsin.operator('sender', { topics: [topic] }),
      tocsin.operator('sender', { topics: [topic], languageCode: 'es' }),
      tocsin.subscriber(topic),
      tocsin.subscriber(topic),
    ]);
  });

  const alert = (fields) => ({ notification: { topic, headline: 'Flood', ...fields } });
  const submit = (fields, headers) => sender.ok('POST', NOTIFY, alert(fields), headers);
  const decide = (who, { id }, verdict, body) => who.post(`/admin/approvals/${id}/${verdict}`, body);
  const published = () => tocsin.admin.read(`/admin/notifications?topic=${topic}`);
  const mailTo = ({ email }, subject) =>
    eventually(() => tocsin.smtp.to(email).find((mail) => mail.subject === subject));
  const trailOf = async ({ id }) =>
    (await tocsin.admin.read('/admin/audit')).filter(({ subject }) => subject.id === id).reverse();

  async function approved(held) {
    const { notificationId } = await approver.ok('POST', `/admin/approvals/${held.id}/approve`);
    await tocsin.settled(notificationId);
    return notificationId;
  }

  test('holds a large alert once, tells the approver, and sends it once as its sender', async () => {
    expect((await sender.ok('POST', '/producers/admin/review', alert())).approval).toEqual({
      above: 1,
      approvers: 1,
    });
    const key = { 'Idempotency-Key': 'flood' };
    const [held, retried] = await Promise.all([submit({}, key), submit({}, key)]);
    expect(held).toMatchObject({
      id: retried.id,
      awaitsApproval: true,
      approval: { state: 'pending', people: 2 },
    });
    expect(held.warnings[0]).toContain('nothing has been sent');
    expect(await sender.post(NOTIFY, alert({ headline: 'Fire' }), key)).toBeRefused(
      409,
      'idempotency-conflict',
    );
    expect((await mailTo(approver, 'Se necesita aprobación: Flood')).text).toContain(`/approvals/${held.id}`);
    expect(await approver.read('/admin/approvals?state=pending')).toMatchObject([{ id: held.id }]);
    expect((await approver.read(`/admin/approvals/${held.id}/review`)).messages).toMatchObject([
      { subject: 'Weather: Flood', people: 2 },
    ]);
    expect(await published()).toEqual([]);

    const third = await tocsin.operator('sender', { topics: [topic] });
    const answers = await Promise.all([approver, third, approver].map((who) => decide(who, held, 'approve')));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
    expect(await submit({}, key)).toMatchObject({ id: held.id, awaitsApproval: false });
    const all = await published();
    expect(all).toMatchObject([{ sentBy: { id: sender.id } }]);
    await tocsin.settled(all[0].id);
    expect(tocsin.smtp.recipientsOf(all[0].id)).toEqual(people.map(({ username }) => username).sort());
    await mailTo(sender, 'Approved: Flood');
    expect((await trailOf(held)).map(({ action }) => action)).toEqual([
      'approval.request',
      'approval.approve',
    ]);
  });

  test('is not given by the sender with any token, a stranger or the admin token', async () => {
    const held = await submit();
    const again = tocsin.as((await tocsin.admin.ok('POST', `/admin/operators/${sender.id}/tokens`)).token);
    const stranger = await tocsin.operator('sender', { topics: [await tocsin.topic()] });
    for (const who of [sender, again, stranger, tocsin.admin])
      expect(await decide(who, held, 'approve')).toBeRefused(403);
    expect(await decide(approver, held, 'withdraw')).toBeRefused(403);
    expect(await stranger.get(`/admin/approvals/${held.id}`)).toBeRefused(403);
    expect(await stranger.read('/admin/approvals')).toEqual([]);
    expect(await published()).toEqual([]);
  });

  test('with no second operator says so, and an admin overrides with a reason, on the record', async () => {
    for (const { id } of [sender, approver]) await tocsin.admin.ok('DELETE', `/admin/operators/${id}`);
    const admin = await tocsin.operator('admin');
    const held = await admin.ok('POST', NOTIFY, alert());
    expect(held.warnings[1]).toContain('no other operator');
    expect(await decide(admin, held, 'approve')).toBeRefused(403);
    expect(await decide(admin, held, 'override', { reason: ' ' })).toBeRefused(400, 'reason');
    await decide(admin, held, 'override', { reason: 'Alone on duty' });
    expect(await published()).toHaveLength(1);
    expect((await trailOf(held))[1]).toMatchObject({
      action: 'approval.override',
      actor: { id: admin.id },
      subject: { reason: 'Alone on duty' },
    });
  });

  test('what is rejected or withdrawn is never sent, and the others are told', async () => {
    const key = { 'Idempotency-Key': 'flood' };
    const [first, second] = [await submit({}, key), await submit()];
    await decide(approver, first, 'reject', { reason: 'Wrong village' });
    await decide(sender, second, 'withdraw');
    expect((await mailTo(sender, 'Rejected, not sent: Flood')).text).toContain('Wrong village');
    await mailTo(approver, 'Retirado: Flood');
    for (const held of [first, second]) expect(await decide(approver, held, 'approve')).toBeRefused(409);
    expect(await sender.post(NOTIFY, alert(), key)).toBeRefused(409, 'rejected');
    expect(await published()).toEqual([]);
  });

  test('a forgotten one brings a reminder, and one that expires is not sent and says so', async () => {
    const expiresAt = '2099-01-01T00:00:00Z';
    const [forgotten, unnoticed, late] = [
      await submit(),
      await submit({ headline: 'Hail' }),
      await submit({ expiresAt }),
    ];
    await tocsin.sql('UPDATE approval SET remind_at = now() WHERE id = $1', [forgotten.id]);
    await tocsin.sql('UPDATE approval SET expires_at = now() WHERE id = ANY($1)', [[unnoticed.id, late.id]]);
    expect(await decide(approver, late, 'approve')).toBeRefused(409, 'expired');
    await mailTo(sender, 'Still not sent: Flood');
    await mailTo(approver, 'Sigue sin enviarse: Flood');
    await mailTo(sender, 'Expired, not sent: Hail');
    expect(await published()).toEqual([]);
  });

  test('an update waits too, an ending never does, and it overtakes a waiting update', async () => {
    const path = `/producers/admin/notifications/${await approved(await submit())}/followups`;
    const update = await sender.ok('POST', path, { message: 'Rising' });
    expect(await published()).toHaveLength(1);
    expect((await approver.read(`/admin/approvals/${update.id}/review`)).people.total).toBe(2);
    const id = await approved(update);
    expect(tocsin.smtp.of(id).map(({ text }) => text.includes('Rising'))).toEqual([true, true]);
    expect((await published())[0]).toMatchObject({ id, sentBy: { id: sender.id } });

    const stale = await sender.ok('POST', path, { message: 'Still rising' });
    const ending = await sender.ok('POST', path, { kind: 'cancel', reason: 'ended', message: 'Over' });
    expect((await tocsin.settled(ending.id)).people.reached).toBe(2);
    expect(await decide(approver, stale, 'approve')).toBeRefused(409, 'expired');
    expect((await sender.read(`/admin/approvals/${stale.id}`)).decision.lapse).toBe('overtaken');
  });

  test('a sender has no way round by listing addresses, scheduling, updating what is scheduled, or CAP', async () => {
    const addresses = ['a', 'b'].map((name) => ({ type: 'EMAIL', value: `${name}@example.org` }));
    const listed = await sender.ok('POST', NOTIFY, { includeSubscribers: false, addresses, ...alert() });
    const sendAt = new Date(Date.now() + 3_600_000).toISOString();
    await tocsin.consumer({ groups: ['Growing'] });
    const later = await sender.ok('POST', NOTIFY, { to: { groups: ['Growing'] }, ...alert({ sendAt }) });
    expect([listed.awaitsApproval, later.awaitsApproval]).toEqual([true, true]);

    const { notificationId } = (await decide(approver, later, 'approve')).body;
    const path = `/producers/admin/notifications/${notificationId}/followups`;
    expect(await sender.ok('POST', path, { message: 'Other words' })).toMatchObject({ awaitsApproval: true });
    const xml = { 'Content-Type': 'application/cap+xml' };
    expect(await sender.post(`/producers/admin/cap?topic=${topic}`, capAlert('a'), xml)).toBeRefused(
      403,
      'approval',
    );
    expect(await published()).toMatchObject([{ id: notificationId, sendAt }]);
  });

  test('a small alert, a producer and the admin token do not wait', async () => {
    const answers = [
      await sender.ok('POST', NOTIFY, { to: { consumers: [people[0].id] }, ...alert() }),
      await (await tocsin.producer()).ok('POST', '/producers/notify', alert()),
      await tocsin.admin.ok('POST', NOTIFY, alert()),
    ];
    const progress = await Promise.all(answers.map(({ id }) => tocsin.settled(id)));
    expect(progress.map((one) => one.people.reached)).toEqual([1, 2, 2]);
  });
};
