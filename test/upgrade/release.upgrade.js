// The tests tell one story, in order: today's API opens the release's database, and then a worker joins it.
const { cancel, minute } = require('../cap/alerts');
const { Client, signer } = require('../support/client');
const { createDatabase } = require('../support/databases');
const { withRelease } = require('../support/release');
const { SmtpSink } = require('../support/smtp-sink');
const { Tocsin } = require('../support/tocsin');
const { followUp, letTimePass, storeScenes } = require('./stored-by-release');

const smtp = new SmtpSink();
const started = [];
let scenes, shownByRelease, tocsin;

async function start(root, environment) {
  started.push(Object.assign(await new Tocsin(root).start(environment), { smtp }));
  return started.at(-1);
}

/** All that the API shows of what is stored. */
async function everythingIn({ admin }) {
  const consumers = await admin.read('/admin/consumers?limit=1000');
  return {
    consumers,
    subscriptions: await admin.read('/subscriptions?limit=1000'),
    notifications: await admin.read('/admin/notifications?limit=1000'),
    deliveries: await admin.read('/admin/deliveries?limit=1000'),
    inboxes: await Promise.all(consumers.map(({ username }) => admin.read(`/messages?user=${username}`))),
  };
}

beforeAll(async () => {
  await smtp.start();
  const environment = {
    DATABASE_URL: await createDatabase({ from: 'template0' }),
    PUBLIC_URL: 'https://alerts.example.org',
    SMTP_URL: smtp.url,
    SMTP_CONNECTIONS: '6',
    SMTP_TIMEOUT: '10m',
    RETRY_SCHEDULE: '1h,1h',
  };
  await withRelease(async (root) => {
    const release = await start(root, environment);
    scenes = await storeScenes(release);
    await release.stop('SIGKILL');
    await letTimePass(release, scenes);
    const reader = await start(root, { ...environment, ROLE: 'api' });
    shownByRelease = await everythingIn(reader);
    await reader.stop();
  });
  smtp.behave();
  tocsin = await start(undefined, { ...environment, ROLE: 'api' });
}, 600_000);

afterAll(async () => {
  await Promise.all(started.map((one) => one.stop()));
  await smtp.stop();
  const logs = started.flatMap(({ program }) => program.logs);
  expect(logs.filter(({ msg }) => msg === 'Unexpected error')).toEqual([]);
});

const sorted = (...names) => names.sort();

async function countsOf(id) {
  const { total, reached, waiting, unreached } = (await tocsin.admin.read(`/admin/notifications/${id}`))
    .progress.people;
  expect(total).toBe(reached + waiting + unreached);
  return { reached, waiting, unreached };
}

async function namesOf(id, outcome) {
  return (await tocsin.peopleOf(id, outcome))
    .map(({ username, address }) => username ?? address.value)
    .sort();
}

async function recipientsOf(id) {
  await tocsin.settled(id);
  return smtp.recipientsOf(id);
}

describe('before any worker runs', () => {
  test('it shows everything as the release did', async () => {
    const { notifications, deliveries, inboxes } = shownByRelease;
    for (const stored of [notifications, deliveries, inboxes.flatMap(({ messages }) => messages)])
      expect(stored.length).toBeGreaterThan(10);
    expect(await everythingIn(tocsin)).toMatchObject(shownByRelease);
  });

  test('it has measured a large area as it measures a new one', async () => {
    const { subscription } = scenes.estate;
    const copy = await tocsin.subscriber(subscription.topic, { restrictions: subscription.restrictions });
    const [stored, saved] = await tocsin.sql(
      'SELECT bytes FROM subscription_area WHERE subscription_id = ANY($1)',
      [[subscription.id, copy.subscription.id]],
    );
    expect(stored.bytes).toBeGreaterThan(24_000);
    expect(stored).toEqual(saved);
  });

  test('it counts the people of a half-sent thread', async () => {
    const { id, updateId, who } = scenes.finished;
    expect(await namesOf(id, 'reached')).toEqual(
      sorted(who.both, who.first, who.second, who.listedBoth, who.listedFirst),
    );
    expect(await namesOf(updateId, 'reached')).toEqual(sorted(who.both, who.second, who.listedBoth));
    expect(await countsOf(id)).toEqual({ reached: 5, waiting: 2, unreached: 0 });
    expect(await countsOf(updateId)).toEqual({ reached: 3, waiting: 4, unreached: 0 });
    expect(await countsOf(scenes.killed.updateId)).toEqual({ reached: 10, waiting: 30, unreached: 0 });
  });

  test('it counts the people of the other notifications', async () => {
    const { digest, ended, inbox, joined, widened } = scenes;
    const reachedOf = (ids) => Promise.all(ids.map(countsOf));
    const all = (...counts) => counts.map((reached) => ({ reached, waiting: 0, unreached: 0 }));
    expect(await countsOf(digest.ids[0])).toEqual({ reached: 0, waiting: 1, unreached: 0 });
    expect(await reachedOf([ended.id, ended.endingId, inbox.id])).toEqual(all(1, 1, 1));
    expect(await reachedOf(widened.ids)).toEqual(all(1, 2));
    expect(await reachedOf(joined.ids)).toEqual(all(1, 1, 2));
  });

  test('it names the person whose address had bounced, whom the release did not show', async () => {
    const { id, laterId } = scenes.bounce;
    const username = 'bounced@example.org';
    expect(await countsOf(laterId)).toEqual({ reached: 1, waiting: 0, unreached: 1 });
    expect(await tocsin.peopleOf(id, 'unreached')).toMatchObject([{ username, reasonCode: 'failed' }]);
    expect(await tocsin.peopleOf(laterId, 'unreached')).toMatchObject([
      { username, reasonCode: 'address-disabled' },
    ]);
  });

  test('the address that had bounced could be enabled again, by when it was disabled', async () => {
    const [{ endedAt }] = (await tocsin.deliveriesOf(scenes.bounce.id)).filter(
      ({ state }) => state === 'failed',
    );
    const query = `reason=No such user&since=${encodeURIComponent(endedAt)}`;
    expect(await tocsin.admin.read(`/admin/addresses/disabled?${query}`)).toMatchObject([
      { value: 'bounced@example.org', cause: 'refused', disabledAt: endedAt },
    ]);
    expect((await tocsin.admin.ok('POST', `/admin/addresses/enable?${query}&dryRun=true`)).enabled).toBe(1);
  });

  test('importing the same list again undoes nothing, and reports those who differ only by case', async () => {
    const { topic, file } = scenes.members;
    const stored = () =>
      Promise.all(
        ['/admin/consumers?limit=1000', `/subscriptions?topic=${topic}`].map((path) =>
          tocsin.admin.read(path),
        ),
      );
    const before = await stored();
    const { warnings, ...counts } = await tocsin.admin.ok(
      'POST',
      '/admin/consumers',
      file.replace('leaver@', 'Leaver@'),
    );
    expect(counts).toMatchObject({ created: 0, updated: 4, unchanged: 3, kept: 1, refused: 0 });
    expect(warnings).toContainEqual(
      expect.stringMatching(/differ only by case.*"[tT]win@example.org", "[tT]win@/),
    );
    expect(await stored()).toEqual(before);
  });

  test('a thread that had ended stays ended', async () => {
    await expect(followUp(tocsin, scenes.ended.id, 'update')).rejects.toThrow('409');
  });
});

describe('once a worker runs', () => {
  let earlyEndingId;
  beforeAll(async () => {
    earlyEndingId = await followUp(tocsin, scenes.stopped.id, 'cancel');
    await start(undefined, { ...tocsin.environment, ROLE: 'worker' });
  }, 150_000);

  test('a half-sent thread that is cancelled first ends for those who were warned, and for nobody else', async () => {
    const { who } = scenes.stopped;
    expect(await recipientsOf(earlyEndingId)).toEqual(
      sorted(who.both, who.first, who.second, who.listedBoth, who.listedFirst),
    );
    await tocsin.settled(scenes.stopped.updateId);
    expect([...smtp.to(who.neither), ...smtp.to(who.listedNeither)]).toEqual([]);
  });

  test.each(['finished', 'killed'])(
    'the %s thread reaches everyone once, and so does its ending',
    async (name) => {
      const { id, updateId, who, names = Object.values(who) } = scenes[name];
      expect(await recipientsOf(updateId)).toEqual(sorted(...names));
      for (const one of [id, updateId])
        expect(await countsOf(one)).toEqual({ reached: names.length, waiting: 0, unreached: 0 });

      const endingId = await followUp(tocsin, id, 'cancel');
      expect(await recipientsOf(endingId)).toEqual(sorted(...names));
      for (const mails of names.map((address) => smtp.to(address)))
        expect(mails.at(-1).inReplyTo).toBe(mails[0].messageId);
      const { messages } = await tocsin.admin.read(`/messages?user=${names[0]}`);
      expect(messages).toHaveLength(1);
      expect(JSON.stringify(messages)).toContain('The cancel.');
    },
  );

  test('follow-ups that had found nobody yet go out, also to someone whose alert was on the wire', async () => {
    const { heldUpdate: update, heldEnding: ending } = scenes;
    expect(await recipientsOf(update.followupId)).toEqual(sorted(update.told, update.hung, update.waiting));
    expect(await recipientsOf(ending.followupId)).toEqual(sorted(ending.told, ending.hung));
    expect(await countsOf(update.id)).toEqual({ reached: 3, waiting: 0, unreached: 0 });
    expect(await countsOf(ending.id)).toEqual({ reached: 1, waiting: 0, unreached: 2 });
  });

  test('the held digest goes out as one mail', async () => {
    for (const id of scenes.digest.ids) expect((await tocsin.settled(id)).people.reached).toBe(1);
    expect(smtp.to('reader@example.org')).toMatchObject([{ subject: expect.stringContaining('Digest (2)') }]);
  });

  test('the scheduled alert whose time has come goes out, and the other waits', async () => {
    const { dueId, laterId } = scenes.scheduled;
    expect(await recipientsOf(dueId)).toEqual(['planner@example.org']);
    expect(await recipientsOf(await followUp(tocsin, dueId, 'cancel'))).toEqual(['planner@example.org']);
    expect((await tocsin.admin.read(`/admin/notifications/${laterId}`)).progress.done).toBe(false);
    expect(await recipientsOf(await followUp(tocsin, laterId, 'cancel'))).toEqual([]);
  });

  test.each(['widened', 'joined'])(
    'a Cancel of the first alert of a %s CAP thread reaches all of it',
    async (name) => {
      const { topic, producer, alerts, who } = scenes[name];
      const { xml } = cancel(alerts[0], { info: [], sent: minute(-1) });
      const agency = new Client(tocsin.url, signer(producer));
      const { id } = await agency.ok('POST', `/producers/${producer.id}/cap?topic=${topic}`, xml);
      expect(await recipientsOf(id)).toEqual(sorted(who.west, who.east));
    },
  );

  test('an ending passes over the person whose address had bounced', async () => {
    const endingId = await followUp(tocsin, scenes.bounce.laterId, 'cancel');
    expect(await recipientsOf(endingId)).toEqual(['working@example.org']);
  });

  test("an agent's message is followed up by mail, and in its one inbox entry", async () => {
    const { id, producerId, username } = scenes.inbox;
    const path = `/producers/${producerId}/notifications/${id}/followups`;
    const update = await tocsin.admin.ok('POST', path, { message: 'It has moved.' });
    expect(await recipientsOf(update.id)).toEqual([username]);
    const { messages } = await tocsin.admin.read(`/messages?user=${username}`);
    expect(messages).toHaveLength(1);
    expect(JSON.stringify(messages)).toContain('It has moved.');
  });
});
