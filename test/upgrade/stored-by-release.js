// What the released build is made to store. Each scene has a topic of its own, and resolves to what the tests need.
const { agency, cap, info, square, update } = require('../cap/alerts');
const { eventually } = require('../support/eventually');
const { circle, point, within } = require('../support/shapes');
const { reply } = require('../support/smtp-sink');

const PRODUCER = '/producers/station';
const email = (value) => ({ type: 'EMAIL', value });
const zoneAt = (longitude) => ({
  info: info({ area: { areaDesc: 'Zone', polygon: square(40, longitude) } }),
});

async function notify(tocsin, topic, fields, request) {
  const body = { notification: { topic, messageType: 'Storm', ...fields }, ...request };
  return (await tocsin.admin.ok('POST', `${PRODUCER}/notify`, body)).id;
}

async function followUp(tocsin, id, kind) {
  const body = { kind, message: `The ${kind}.` };
  return (await tocsin.admin.ok('POST', `${PRODUCER}/notifications/${id}/followups`, body)).id;
}

async function audience(tocsin, names, terms) {
  const topic = await tocsin.topic();
  for (const username of names) await tocsin.subscriber(topic, terms, { username });
  return topic;
}

function refusing(tocsin, addresses, ...answer) {
  tocsin.smtp.onRecipient = (address) => addresses.includes(address) && Promise.reject(reply(...answer));
}

function until(tocsin, id, count, isSo) {
  return eventually(async () => (await tocsin.deliveriesOf(id)).filter(isSo).length === count);
}

const wasTried = ({ attempts, state }) => attempts > 0 && state !== 'sending';

/** An alert and its update, which some got both of, some one of, and some neither. The rest wait for a retry. */
async function patchyThread(tocsin, name) {
  const who = Object.fromEntries(
    ['both', 'first', 'second', 'neither', 'listedBoth', 'listedFirst', 'listedNeither'].map((key) => [
      key,
      `${key.toLowerCase()}.${name}@example.org`,
    ]),
  );
  const topic = await audience(tocsin, [who.both, who.first, who.second, who.neither]);
  const addresses = [who.listedBoth, who.listedFirst, who.listedNeither].map(email);
  refusing(tocsin, [who.second, who.neither, who.listedNeither], 451, 'Later');
  const id = await notify(tocsin, topic, {}, { addresses });
  await until(tocsin, id, 7, wasTried);
  refusing(tocsin, [who.first, who.neither, who.listedFirst, who.listedNeither], 451, 'Later');
  const updateId = await followUp(tocsin, id, 'update');
  await until(tocsin, updateId, 7, wasTried);
  return { id, updateId, who };
}

async function endedThread(tocsin) {
  const id = await notify(tocsin, await audience(tocsin, ['cleared@example.org']));
  await tocsin.settled(id);
  const endingId = await followUp(tocsin, id, 'cancel');
  await tocsin.settled(endingId);
  return { id, endingId };
}

/** The first alert bounces, which disables the address, so the second has no delivery for that person. */
async function bounce(tocsin) {
  const topic = await audience(tocsin, ['bounced@example.org', 'working@example.org']);
  refusing(tocsin, ['bounced@example.org'], 550, '5.1.1 No such user');
  const id = await notify(tocsin, topic);
  await tocsin.settled(id);
  const laterId = await notify(tocsin, topic);
  await tocsin.settled(laterId);
  return { id, laterId };
}

async function heldDigest(tocsin) {
  const at = new Date(Date.now() + 12 * 3_600_000).toISOString().slice(11, 16);
  const topic = await audience(tocsin, ['reader@example.org'], { digest: { period: 'daily', at } });
  const ids = [await notify(tocsin, topic), await notify(tocsin, topic)];
  for (const id of ids) await until(tocsin, id, 1, ({ state }) => state === 'held');
  return { ids };
}

async function scheduled(tocsin) {
  const topic = await audience(tocsin, ['planner@example.org']);
  const later = { sendAt: '2099-01-01T00:00:00Z' };
  return { dueId: await notify(tocsin, topic, later), laterId: await notify(tocsin, topic, later) };
}

/** Subscribers in the west, the east and the far east, and an update in the east that names `alerts`. */
async function capThread(tocsin, name, alerts) {
  const { topic, producer, issue } = await agency(tocsin);
  const who = Object.fromEntries(['west', 'east', 'far'].map((key) => [key, `${key}.${name}@example.org`]));
  for (const [index, username] of Object.values(who).entries())
    await tocsin.subscriber(topic, within(point(index * 10 + 0.5, 40.5)), { username });
  const ids = [];
  for (const alert of [...alerts, update(alerts, zoneAt(10))]) ids.push((await issue(alert)).id);
  return { topic, producer, alerts, ids, who };
}

async function inboxMessage(tocsin) {
  const { username } = await tocsin.consumer({ username: 'analyst@example.org' });
  const producer = await tocsin.producer({ scopes: ['inbox'] });
  await producer.ok('POST', '/notification', {
    type: 'data',
    user: username,
    subject: 'File shared',
    email: true,
    email_template: 'blank',
    payload: { email_address: username, contents: 'It is ready.' },
  });
  const [{ id }] = await producer.read(`/producers/${producer.id}/notifications`);
  await tocsin.settled(id);
  return { id, producerId: producer.id, username };
}

/** The relay hangs on one mail, and the release holds a follow-up back until that send has ended. */
async function heldBack(tocsin, kind) {
  const [told, hung, waiting] = ['told', 'hung', 'waiting'].map((name) => `${name}.${kind}@example.org`);
  const topic = await audience(tocsin, [told, hung, waiting]);
  refusing(tocsin, [waiting], 451, 'Later');
  let isHanging = false;
  tocsin.smtp.onMail = ({ recipients }) =>
    recipients[0] === hung && (isHanging = true) && new Promise(() => undefined);
  const id = await notify(tocsin, topic);
  await until(tocsin, id, 2, wasTried);
  await eventually(() => isHanging);
  return { id, followupId: await followUp(tocsin, id, kind), told, hung, waiting };
}

/** Half get the alert. The relay then takes ten of the update, and hangs on the next ones. */
async function inMidSend(tocsin) {
  const names = Array.from({ length: 40 }, (_, n) => `crowd${n + 10}@example.org`);
  const topic = await audience(tocsin, names);
  refusing(
    tocsin,
    names.filter((_, n) => n % 2),
    451,
    'Later',
  );
  const id = await notify(tocsin, topic);
  await until(tocsin, id, names.length, wasTried);
  tocsin.smtp.behave();
  let offered = 0;
  tocsin.smtp.onMail = () => ++offered > 10 && new Promise(() => undefined);
  const updateId = await followUp(tocsin, id, 'update');
  await until(tocsin, updateId, 10, ({ state }) => state === 'sent');
  await eventually(() => offered > 10);
  return { id, updateId, names };
}

/** An imported list, in which one has made changes, one has unsubscribed, and one came in twice by a capital letter. */
async function memberList(tocsin) {
  const topic = await tocsin.topic();
  const names = ['changer', 'leaver', 'twin', 'Twin'];
  const rows = names.map((name) => `${name}@example.org,Farmer,ES,es,${topic},,,`);
  const file = ['email,category,country,language,topic,mobile,filter,geometry', ...rows].join('\n');
  await tocsin.admin.ok('POST', '/admin/consumers', file);
  const subscriptionOf = async (name) =>
    (await tocsin.admin.read(`/subscriptions?address=${name}@example.org`))[0];
  const [changer, leaver] = [await subscriptionOf('changer'), await subscriptionOf('leaver')];
  const addresses = [email('changer@example.org'), { type: 'SMS', value: '+34600000001' }];
  await tocsin.admin.ok('PUT', `/consumers/${changer.consumerId}/addresses`, addresses);
  const restrictions = { expression: 'windSpeed > 50', areas: [{ geometry: point(-0.4, 39.5) }] };
  await tocsin.admin.ok('PUT', `/subscriptions/${changer.id}`, { topic, restrictions });
  await tocsin.admin.ok('PUT', `/subscriptions/${leaver.id}/enabled=false`);
  return { topic, file };
}

/** It leaves `tocsin` in mid-send. */
async function storeScenes(tocsin) {
  return {
    finished: await patchyThread(tocsin, 'finished'),
    stopped: await patchyThread(tocsin, 'stopped'),
    ended: await endedThread(tocsin),
    bounce: await bounce(tocsin),
    digest: await heldDigest(tocsin),
    scheduled: await scheduled(tocsin),
    widened: await capThread(tocsin, 'widened', [cap(zoneAt(0))]),
    joined: await capThread(tocsin, 'joined', [cap(zoneAt(0)), cap(zoneAt(10))]),
    estate: await tocsin.subscriber(await tocsin.topic(), within(circle([0, 40], 1, 1000))),
    members: await memberList(tocsin),
    inbox: await inboxMessage(tocsin),
    heldUpdate: await heldBack(tocsin, 'update'),
    heldEnding: await heldBack(tocsin, 'cancel'),
    killed: await inMidSend(tocsin),
  };
}

/** As if a day had passed while Tocsin was down. It is written for the released schema. */
async function letTimePass(tocsin, scenes) {
  await tocsin.sql('UPDATE delivery SET due_at = now() WHERE ended_at IS NULL AND due_at IS NOT NULL');
  await tocsin.sql('UPDATE notification SET send_at = now(), fan_out_due_at = now() WHERE id = $1', [
    scenes.scheduled.dueId,
  ]);
}

module.exports = { followUp, letTimePass, storeScenes };
