const { eventually } = require('../support/eventually');
const { element } = require('../support/shapes');
const { reply } = require('../support/smtp-sink');
const { usernames, useTocsin } = require('../support/suite');

const tocsin = useTocsin({ RETRY_SCHEDULE: '1h' });
const STORM = {
  commonPayload: { textMessage: 'Gusts tonight.' },
  infoElements: [element({ windSpeed: 80 })],
};
const DUTY = { addresses: [{ type: 'EMAIL', value: 'duty@example.org' }] };

async function post(id, body, headers) {
  const producer = await tocsin.defaultProducer;
  return producer.post(`/producers/${producer.id}/notifications/${id}/followups`, body, headers);
}

async function followUp(id, kind, message = 'News.') {
  const { status, body } = await post(id, { kind, message });
  expect(status).toBe(202);
  await tocsin.settled(body.id);
  return body.id;
}

function explain(consumer, id) {
  return tocsin.admin.read(`/consumers/${consumer.id}/explain/${id}`);
}

function inboxOf({ username }) {
  const sql = `SELECT e.id, seen, content ->> 'text' AS text FROM inbox_entry e JOIN message m ON m.id = message_id WHERE username = $1`;
  return tocsin.sql(sql, [username]);
}

/** Publishes so that `unlucky` is left waiting for a retry, and everyone else is told. */
async function publishMissing(unlucky) {
  tocsin.smtp.onRecipient = (address) => address === unlucky.username && Promise.reject(reply(451, 'Later'));
  const id = await tocsin.publish(topic, STORM);
  await eventually(
    async () =>
      (await tocsin.deliveriesOf(id)).filter(({ state, attempts }) => attempts && state !== 'sending')
        .length === 2,
  );
  tocsin.smtp.behave();
  return id;
}

let topic;
beforeEach(async () => (topic = await tocsin.topic()));

test('an update goes to those who got the original, and to nobody else', async () => {
  const refiltered = await tocsin.subscriber(topic);
  const [paused, left] = [await tocsin.subscriber(topic), await tocsin.subscriber(topic)];
  const unmatched = await tocsin.subscriber(topic, { restrictions: { expression: 'windSpeed > 100' } });
  const id = await tocsin.alert(topic, STORM, DUTY);
  await tocsin.subscriber(topic);
  await tocsin.admin.ok('PUT', `/subscriptions/${refiltered.subscription.id}`, unmatched.subscription);
  await tocsin.admin.ok('PUT', `/subscriptions/${unmatched.subscription.id}`, { topic });
  await tocsin.admin.ok('PUT', `/subscriptions/${paused.subscription.id}/enabled=false`);
  await tocsin.admin.ok('DELETE', `/subscriptions/${left.subscription.id}`);

  const update = await followUp(id, 'update');

  expect(tocsin.smtp.recipientsOf(update)).toEqual(['duty@example.org', refiltered.username]);
  expect((await explain(unmatched, update)).reason).toBe('follow-up');
  expect(await tocsin.admin.read(`/admin/notifications/${update}`)).toMatchObject({
    referenceIds: [id],
    followup: { kind: 'update', of: [id] },
    progress: { matched: 1, states: { sent: 2 } },
  });
});

test('follow-ups thread under the first mail, in its language, and rewrite the one inbox entry', async () => {
  const grower = await tocsin.subscriber(topic, {}, { languageCode: 'es' });
  const id = await tocsin.alert(topic, STORM);
  const [entry] = await inboxOf(grower);
  await tocsin.sql('UPDATE inbox_entry SET seen = true WHERE id = $1', [entry.id]);

  await followUp(
    await followUp(id, 'update', { en: 'Until noon.', es: 'Hasta mediodía.' }),
    'cancel',
    'Fin.',
  );

  const [first, update, cancel, ...more] = tocsin.smtp.to(grower.username);
  expect(more).toEqual([]);
  expect(update).toMatchObject({ subject: 'Actualización: Tiempo: Storm', inReplyTo: first.messageId });
  expect(update.text).toMatch(/^ACTUALIZACIÓN: Hasta mediodía\.[^]*Gusts tonight\.[^]*80 km\/h/);
  expect(cancel).toMatchObject({ subject: 'Cancelado: Tiempo: Storm', references: first.messageId });
  expect(await inboxOf(grower)).toEqual([
    { id: entry.id, seen: false, text: expect.stringMatching(/^CANCELADO: Fin\./) },
  ]);
});

test('someone not yet told gets the update in place of the original, once', async () => {
  const [told, waiting] = [await tocsin.subscriber(topic), await tocsin.subscriber(topic)];
  const id = await publishMissing(waiting);

  const update = await followUp(id, 'update');

  expect((await tocsin.settled(id)).states).toEqual({ sent: 1, cancelled: 1 });
  expect(tocsin.smtp.recipientsOf(update)).toEqual(usernames(told, waiting));
  expect(
    tocsin.smtp.to(waiting.username).map(({ text, inReplyTo }) => [/Gusts tonight/.test(text), inReplyTo]),
  ).toEqual([[true, undefined]]);
});

test('an update repeats the latest ten before it, which it may have overtaken', async () => {
  const grower = await tocsin.subscriber(topic, {}, { languageCode: 'es' });
  const id = await tocsin.alert(topic, STORM);
  const numbers = Array.from({ length: 11 }, (_, index) => index + 1);
  for (const n of numbers) await post(id, { message: { en: `Gate ${n}`, es: `Puerta <${n}>` } });

  const [update] = tocsin.smtp.of(await followUp(id, 'update'));
  const [cancel] = tocsin.smtp.of(await followUp(id, 'cancel'));

  expect(update.recipients).toEqual(usernames(grower));
  expect(update.text.match(/^.* anterior: .*/gm)).toEqual([
    'Mensaje anterior: Gusts tonight.',
    ...numbers.slice(1).map((n) => `Actualización anterior: Puerta <${n}>`),
  ]);
  expect(update.html).toContain('Puerta &lt;11&gt;');
  expect(cancel.text).not.toContain('Puerta');
});

test('a cancellation stops what is unsent, and someone never warned gets no all-clear', async () => {
  const [told, waiting] = [await tocsin.subscriber(topic), await tocsin.subscriber(topic)];
  const id = await publishMissing(waiting);

  const cancel = await followUp(id, 'cancel');

  expect((await tocsin.settled(id)).states).toEqual({ sent: 1, cancelled: 1 });
  expect(tocsin.smtp.recipientsOf(cancel)).toEqual(usernames(told));
  expect(tocsin.smtp.to(waiting.username)).toEqual([]);
  expect(await post(id, { message: 'More.' })).toBeRefused(409, 'cancelled');
});

test.each([
  ['update', 451, 1],
  ['update', 554, 1],
  ['cancel', 451, 0],
])('a follow-up (%s) on an alert that failed with %i brings %i mails', async (kind, code, count) => {
  const grower = await tocsin.subscriber(topic);
  tocsin.smtp.onRecipient = () => Promise.reject(reply(code, 'No'));
  const id = await tocsin.publish(topic, STORM);
  await eventually(async () => {
    await tocsin.sql(`UPDATE delivery SET due_at = now() WHERE notification_id = $1 AND state = 'queued'`, [
      id,
    ]);
    return (await tocsin.deliveriesOf(id))[0].state === 'failed';
  });
  tocsin.smtp.behave();

  await followUp(id, kind);

  expect(tocsin.smtp.to(grower.username)).toHaveLength(count);
});

test('an incident said anew reaches the newly covered too, and its all-clear everyone who was warned', async () => {
  const at = (expression) => tocsin.subscriber(topic, { restrictions: { expression } });
  const [both, before, after] = [
    await at('windSpeed > 50'),
    await at('windSpeed < 90'),
    await at('windSpeed > 90'),
  ];
  const [left, never] = [await at('windSpeed > 50'), await at('windSpeed > 200')];
  const producer = await tocsin.producer({ scopes: ['notify', 'incidents'] });
  const { ident } = await producer.ok('POST', '/notifications', {
    message: 'Gusts',
    topic,
    infoElements: STORM.infoElements,
  });
  await tocsin.settled(ident);
  await tocsin.admin.ok('PUT', `/subscriptions/${left.subscription.id}/enabled=false`);

  await producer.ok('POST', `/notifications/${ident}`, { infoElements: [element({ windSpeed: 120 })] });
  const path = `/producers/${producer.id}/notifications`;
  const [{ id: update }] = await producer.read(path);
  await tocsin.settled(update);
  const cancel = await producer.ok('POST', `${path}/${ident}/followups`, {
    kind: 'cancel',
    message: 'Over.',
  });
  await tocsin.settled(cancel.id);

  const warned = usernames(both, before, after);
  expect([update, cancel.id].map((id) => tocsin.smtp.recipientsOf(id))).toEqual([warned, warned]);
  const [first, allClear] = tocsin.smtp.to(after.username);
  expect([first.inReplyTo, allClear.inReplyTo]).toEqual([undefined, first.messageId]);
  for (const person of [both, before, after]) expect(await inboxOf(person)).toHaveLength(1);
  expect(await inboxOf(never)).toEqual([]);
});

test('a notice for one user is followed up in their inbox and by mail, and erased with them', async () => {
  const [grower, other] = [await tocsin.consumer(), await tocsin.consumer()];
  const producer = await tocsin.producer({ scopes: ['inbox'] });
  await producer.ok('POST', '/notification', {
    type: 'data',
    user: grower.username,
    subject: 'File shared',
    email: true,
    email_template: 'blank',
    payload: { email_address: grower.username, contents: 'It is ready.' },
  });
  const path = `/producers/${producer.id}/notifications`;
  const [{ id }] = await producer.read(path);
  await tocsin.settled(id);

  const update = await producer.ok('POST', `${path}/${id}/followups`, { message: 'It has moved.' });
  await tocsin.settled(update.id);

  const [first, second, ...more] = tocsin.smtp.to(grower.username);
  expect([second.inReplyTo, more]).toEqual([first.messageId, []]);
  expect(await inboxOf(grower)).toMatchObject([
    { text: expect.stringMatching(/It has moved[^]*File shared/) },
  ]);
  expect(await inboxOf(other)).toEqual([]);
  await tocsin.admin.ok('DELETE', `/consumers/${grower.id}`);
  expect(await producer.read(path)).toEqual([]);
});

test('a producer sees how its push went, but not the devices that got it', async () => {
  const producer = await tocsin.producer({ scopes: ['incidents'] });
  await tocsin.anonymous.ok('POST', '/register/gcm', { registration_id: 'token-of-a-phone'.repeat(4) });
  const { ident } = await producer.ok('POST', '/notifications', { message: 'Flooding' });
  const { id } = await producer.ok('POST', '/push', { notification: ident, message: 'Avoid the river' });

  expect((await tocsin.settled(id)).states).toEqual({ previewed: 1 });
  expect(await producer.read(`/producers/${producer.id}/notifications/${id}/deliveries`)).toEqual([]);
  const [{ messageSent }] = await tocsin.deliveriesOf(id);
  expect(await tocsin.admin.read(new URL(messageSent.url).pathname)).toContain('Avoid the river');
});

test('a cancellation in mid-broadcast reaches exactly those who got the alert, after it', async () => {
  const addresses = Array.from({ length: 300 }, (_, n) => ({ type: 'EMAIL', value: `mid-${n}@example.org` }));
  const gate = tocsin.smtp.stall();
  const id = await tocsin.publish(topic, STORM, { addresses });
  await eventually(() => gate.waiting.length > 0);

  const { body } = await post(id, { kind: 'cancel', message: 'False alarm.' });
  await eventually(
    async () => (await tocsin.admin.read(`/admin/notifications/${id}`)).progress.states.cancelled,
  );
  expect(gate.waiting.filter(({ subject }) => subject.startsWith('Cancelled'))).toEqual([]);
  gate.release();
  await tocsin.settled(body.id);

  expect(tocsin.smtp.recipientsOf(body.id)).toEqual(tocsin.smtp.recipientsOf(id));
  expect(tocsin.smtp.of(id).length).toBeLessThan(300);
});

test('a scheduled notification that is cancelled tells nobody', async () => {
  const grower = await tocsin.subscriber(topic);
  const id = await tocsin.publish(topic, { sendAt: '2099-01-01T00:00:00Z' });
  await followUp(id, 'cancel');
  expect(await tocsin.settled(id)).toEqual({
    done: true,
    matched: 0,
    states: {},
    people: { total: 0, reached: 0, waiting: 0, unreached: 0 },
  });
  expect([tocsin.smtp.to(grower.username), await inboxOf(grower)]).toEqual([[], []]);
  expect((await explain(grower, id)).reason).toBe('cancelled');
});

test('a scheduled notification that is updated goes out once, at its time, as updated', async () => {
  const grower = await tocsin.subscriber(topic);
  const id = await tocsin.publish(topic, { ...STORM, sendAt: '2099-01-01T00:00:00Z' });
  const { body, headers } = await post(id, { message: 'Stronger.' });
  expect((await tocsin.admin.read(headers.location)).sendAt).toBe('2099-01-01T00:00:00.000Z');

  await tocsin.sql('UPDATE notification SET fan_out_due_at = now() WHERE id = ANY($1)', [[id, body.id]]);
  await tocsin.settled(body.id);

  expect(tocsin.smtp.to(grower.username).map(({ text }) => text)).toEqual([
    expect.stringContaining('Stronger.'),
  ]);
});

test('someone who has changed their address is told at the new one', async () => {
  const grower = await tocsin.subscriber(topic);
  const id = await tocsin.alert(topic, STORM);
  await tocsin.admin.ok('PUT', `/consumers/${grower.id}/addresses`, [
    { type: 'EMAIL', value: 'moved@example.org' },
  ]);
  expect(tocsin.smtp.recipientsOf(await followUp(id, 'cancel'))).toEqual(['moved@example.org']);
});

test("a topic's template cannot make a cancellation read as the alert", async () => {
  const worded = await tocsin.topic({ templates: [{ subject: 'Run!', text: 'Run now!' }] });
  await tocsin.subscriber(worded);
  const [mail] = tocsin.smtp.of(await followUp(await tocsin.alert(worded), 'cancel', 'Stay.'));
  expect(mail.subject).toBe('Cancelled: Run!');
  expect(mail.text).toMatch(/^CANCELLED: Stay\./);
});

test('a follow-up is sent once under an idempotency key, and once if its fan-out runs again', async () => {
  await tocsin.subscriber(topic);
  const id = await tocsin.alert(topic, STORM, DUTY);
  const send = () => post(id, { kind: 'cancel', message: 'Over.' }, { 'Idempotency-Key': id });
  const [first, second] = await Promise.all([send(), send()]);
  expect(second.body).toEqual(first.body);
  await tocsin.settled(first.body.id);
  await tocsin.sql('UPDATE notification SET fanned_out_at = NULL WHERE id = $1', [first.body.id]);
  expect((await tocsin.settled(first.body.id)).states).toEqual({ sent: 2 });
});

test("an empty follow-up, and one on another producer's notification, are refused", async () => {
  const id = await tocsin.alert(topic);
  for (const message of [undefined, ' ', 5, {}, { en: 5 }])
    expect(await post(id, { message })).toBeRefused(400, 'message');
  const other = await tocsin.producer();
  expect(
    await other.post(`/producers/${other.id}/notifications/${id}/followups`, { message: 'x' }),
  ).toBeRefused(404);
});
