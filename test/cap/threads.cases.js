const { eventually } = require('../support/eventually');
const { code, point, within } = require('../support/shapes');
const { usernames } = require('../support/suite');
const { agency, cancel, cap, info, minute, square, update } = require('./alerts');

const at = (longitude, members) => ({
  info: info({ area: { areaDesc: 'Zone', polygon: square(40, longitude) }, ...members }),
});
const [WEST, EAST, SILENT] = [at(0), at(10), { info: [] }];
const QUIET_NOW = { from: minute(-60).slice(11, 16), to: minute(120).slice(11, 16) };

module.exports = (tocsin) => {
  let issue, post, topic, producer, west, east;
  const subscriberAt = (longitude, terms) =>
    tocsin.subscriber(topic, { ...within(point(longitude + 0.5, 40.5)), ...terms });
  const toldOf = async (alert) => (await issue(alert)).told;
  beforeEach(async () => {
    ({ issue, post, topic, producer } = await agency(tocsin));
    [west, east] = await Promise.all([subscriberAt(0), subscriberAt(10)]);
  });

  test('an Update warns those newly covered and ends it for those left out, and a Cancel for the rest', async () => {
    await subscriberAt(20);
    const alert = cap(at(0, { headline: 'Frost tonight' }));
    expect(await toldOf(alert)).toEqual(usernames(west));
    const moved = await issue(update(alert, at(10, { headline: 'Frost moves east' })));
    expect(moved).toMatchObject({ told: usernames(west, east), warnings: [] });
    const ended = await issue(cancel(alert, { ...SILENT, sent: minute(-1) }));
    expect(
      [west, east].map(({ username }) => tocsin.smtp.to(username).map(({ subject }) => subject)),
    ).toEqual([
      ['Frost tonight', 'All clear: Frost tonight'],
      ['Frost moves east', 'Cancelled: Frost moves east'],
    ]);
    expect(tocsin.smtp.to(west.username)[1].text).toContain('This warning no longer covers your area.');
    expect(ended.mails[0].text).toContain('CANCELLED: The issuer has withdrawn this alert.');
  });

  test('an Update says that it cannot newly cover a subscriber whose code has no shape', async () => {
    const alert = cap(WEST);
    await issue(alert);
    await tocsin.subscriber(topic, within(code('HASC1', 'IT.SD')));
    const { warnings } = await issue(update(alert, EAST));
    expect(warnings).toEqual([expect.stringContaining('1 subscriber may be left out')]);
  });

  test("a Cancel's own words are shown, and it follows its alert's topic", async () => {
    const alert = cap(WEST);
    await issue(alert);
    const { id } = await producer.ok(
      'POST',
      `/producers/${producer.id}/cap`,
      cancel(alert, at(0, { description: 'It stays mild.' })).xml,
    );
    await tocsin.settled(id);
    expect(tocsin.smtp.of(id)).toMatchObject([
      { recipients: [west.username], text: expect.stringContaining('It stays mild.') },
    ]);
  });

  test('an Update of something unknown or never sent is a new alert', async () => {
    const expired = cap(at(0, { expires: minute(-1) }));
    await issue(expired);
    for (const earlier of [cap(), expired]) {
      expect(await issue(update(earlier, WEST))).toMatchObject({
        mails: [{ subject: 'Frost' }],
        warnings: [expect.stringContaining('as a new one')],
      });
    }
  });

  test('neither a test, another sender nor another producer cancels an alert, before or after it', async () => {
    const alert = cap(WEST);
    const stranger = await agency(tocsin, topic);
    const attempts = async () => [
      await toldOf(cancel(alert, { status: 'Test' })),
      await toldOf(
        cancel(cap({ identifier: alert.identifier, sender: 'other@example.org' }), {
          sender: 'other@example.org',
        }),
      ),
      (await stranger.issue(cancel(alert))).told,
    ];
    await attempts();
    expect(await toldOf(alert)).toEqual(usernames(west));
    expect(await attempts()).toEqual([[], [], []]);
    expect(await toldOf(cancel(alert))).toEqual(usernames(west));
  });

  test.each([
    ['its identifier alone', ({ identifier }) => identifier],
    [
      'spaces and another zone',
      ({ sender, identifier }) => `${sender}, ${identifier}, 2026-01-15T07:00:00+01:00`,
    ],
    ['another name of its sender', ({ identifier, sent }) => `DUTY,${identifier},${sent}`],
  ])('a reference by %s is found', async (_, referenceTo) => {
    const alert = cap({ ...WEST, sent: '2026-01-15T06:00:00Z' });
    await issue(alert);
    expect(await toldOf(cancel(alert, { references: referenceTo(alert) }))).toEqual(usernames(west));
  });

  test('an alert that arrives after its Cancel or Update is not sent', async () => {
    const [first, second] = [cap(WEST), cap(WEST)];
    expect(await toldOf(cancel(first, SILENT))).toEqual([]);
    expect(await issue(first)).toMatchObject({
      told: [],
      warnings: [expect.stringContaining('cancelled before it arrived')],
    });
    expect(await toldOf(update(second, EAST))).toEqual(usernames(east));
    expect(await toldOf(second)).toEqual([]);
  });

  test('an alert and its Cancel at once leave nobody with the alert alone', async () => {
    const alerts = Array.from({ length: 5 }, () => cap(WEST));
    const answers = await Promise.all(
      alerts.map((alert) => Promise.all([issue(alert), issue(cancel(alert, SILENT))])),
    );
    for (const [alert, ending] of answers)
      expect(tocsin.smtp.recipientsOf(ending.id)).toEqual(tocsin.smtp.recipientsOf(alert.id));
  });

  test('a late Update links an early Cancel to the alert that was sent', async () => {
    const alert = cap(WEST);
    const late = update(alert, EAST);
    await issue(alert);
    await issue(cancel(late, SILENT));
    expect((await issue(late)).mails).toMatchObject([
      { recipients: [west.username], subject: 'Cancelled: Frost' },
    ]);
  });

  test('after Updates out of order, everyone who was told hears one end', async () => {
    const alert = cap(WEST);
    const late = update(alert, WEST);
    const latest = update(late, EAST);
    expect([await toldOf(alert), await toldOf(latest), await toldOf(late)]).toEqual([
      usernames(west),
      usernames(east),
      usernames(west),
    ]);
    expect(await toldOf(cancel(latest, SILENT))).toEqual(usernames(east));
  });

  test('an Update that a later one overlaps is not sent, and one after a Cancel is a new alert', async () => {
    const alert = cap(WEST);
    await issue(alert);
    await issue(update(alert, { ...WEST, sent: minute(-30) }));
    expect(await toldOf(update(alert, { ...at(0, { severity: 'Extreme' }), sent: minute(-40) }))).toEqual([]);
    await issue(cancel(alert, { sent: minute(-20) }));
    expect(await toldOf(cancel(alert, { sent: minute(-19) }))).toEqual([]);
    expect(await toldOf(update(alert, { ...WEST, sent: minute(-25) }))).toEqual([]);
    expect((await issue(update(alert, { ...WEST, sent: minute(-10) }))).mails).toMatchObject([
      { subject: 'Frost' },
    ]);
  });

  test('the parts of a split alert go on apart', async () => {
    const alert = cap(WEST);
    const parts = [update(alert, WEST), update(alert, EAST)];
    await issue(alert);
    expect([await toldOf(parts[0]), await toldOf(parts[1])]).toEqual([[], usernames(east)]);
    expect(await toldOf(cancel(parts[1], SILENT))).toEqual(usernames(east));
  });

  test.each([
    ['still in force', 600, 1],
    ['over too', -1, 0],
  ])('an expired Cancel of an alert that is %s', async (_, minutes, mails) => {
    const alert = cap(WEST);
    const { id } = await issue(alert);
    await tocsin.sql('UPDATE notification SET expires_at = $2 WHERE id = $1', [id, minute(minutes)]);
    expect(await issue(cancel(alert, at(0, { expires: minute(-1), description: 'Stale' })))).toMatchObject({
      mails: Array(mails).fill({
        recipients: [west.username],
        text: expect.stringMatching(/^(?![^]*Stale)[^]*The issuer has withdrawn this alert/),
      }),
      warnings: [expect.stringContaining('expires: has passed')],
    });
  });

  test('a mild Cancel of an urgent alert does not wait for quiet hours, or expire', async () => {
    const sleeper = await subscriberAt(20, { quietHours: QUIET_NOW });
    const alert = cap(at(20, { severity: 'Extreme' }));
    await issue(alert);
    const { id } = (await post(cancel(alert, at(20, { severity: 'Minor', expires: minute(15) })))).body;
    const { priority, expiresAt } = await producer.read(`/producers/${producer.id}/notifications/${id}`);
    expect([priority, expiresAt]).toEqual(['urgent', undefined]);
    await tocsin.settled(id);
    expect(tocsin.smtp.recipientsOf(id)).toEqual(usernames(sleeper));
  });

  test('an expired Update withdraws what is unsent, and tells nobody', async () => {
    await subscriberAt(20, { quietHours: QUIET_NOW });
    const alert = cap(at(20));
    const { id } = (await post(alert)).body;
    await eventually(async () => (await tocsin.deliveriesOf(id))[0].state === 'held');
    expect(await toldOf(update(alert, at(0, { expires: minute(-1) })))).toEqual([]);
    expect((await tocsin.settled(id)).states).toEqual({ cancelled: 1 });
  });
};
