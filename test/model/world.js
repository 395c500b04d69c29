const { eventually } = require('../support/eventually');
const { unique } = require('../support/tocsin');

const SUBSCRIBERS = 9;
const email = (value, enabled) => ({ type: 'EMAIL', value, enabled });

/**
 * The steps of a play, and the model: what was done to whom, and at which step.
 *
 * A person is `{ name, addresses: [{ value, replacedAt }], leftAt }`. A thread is `{ title, people, notices }`, and
 * each of its notices `{ id, kind, at }`.
 */
class World {
  threads = [];
  story = [];
  /** How many steps of each kind came while a mail was on the wire. */
  inMidSend = {};

  constructor(stage, dice) {
    Object.assign(this, { stage, dice, api: stage.api, relay: stage.relay });
  }

  get now() {
    return this.story.length;
  }

  async populate() {
    const tag = unique('play');
    const person = (name) => ({ name, addresses: [{ value: name }], leftAt: Infinity });
    this.topic = await this.api.topic();
    this.listed = person(`listed.${tag}@example.org`);
    this.subscribers = [];
    for (let n = 0; n < SUBSCRIBERS; n++) {
      const username = `p${n}.${tag}@example.org`;
      const addresses = [email(username, n > 0)];
      const { id, subscription } = await this.api.subscriber(this.topic, {}, { username, addresses });
      this.subscribers.push({ ...person(username), id, subscription, isUnreachable: n === 0 });
    }
  }

  async take(step, ...details) {
    const isMidSend = this.relay.held.length > 0;
    const told = await this[step](...details);
    if (told && isMidSend) this.inMidSend[step] = (this.inMidSend[step] ?? 0) + 1;
    this.story.push(`${this.now}. ${told ?? `(no ${step})`}`);
  }

  async progressOf({ id }) {
    return (await this.api.admin.read(`/admin/notifications/${id}`)).progress;
  }

  async isSettled(thread) {
    const all = await Promise.all(thread.notices.map((notice) => this.progressOf(notice)));
    return all.every(({ done, people }) => done && people.waiting === 0);
  }

  async isIdle() {
    for (const thread of this.threads.toReversed()) if (!(await this.isSettled(thread))) return false;
    return true;
  }

  /** Waits for a mail on the wire, unless none is left to send. */
  async nextSend() {
    await this.stage.worker;
    await eventually(async () => this.relay.held.length > 0 || (await this.isIdle()));
  }

  /** Mostly the newest, which is the likeliest to have people who have heard nothing yet. */
  liveThread() {
    const live = this.threads.filter(({ notices }) => notices.at(-1).kind !== 'cancel');
    return this.dice.pick([live.at(-1), live.at(-1), this.dice.pick(live)]);
  }

  someone() {
    return this.dice.pick(this.subscribers.filter((one) => one.leftAt === Infinity && !one.isUnreachable));
  }

  async alert() {
    const title = `Storm ${this.threads.length}`;
    const priority = this.dice.pick(['normal', 'urgent']);
    const addresses = [email(this.listed.name)];
    const id = await this.api.publish(this.topic, { messageType: title, priority }, { addresses });
    const people = [this.listed, ...this.subscribers];
    this.threads.push({ title, people, notices: [{ id, kind: 'alert', at: this.now }] });
    return `${title}, ${priority}: ${id}`;
  }

  async followUp(thread, body) {
    if (!thread) return undefined;
    const producer = await this.api.defaultProducer;
    const path = `/producers/${producer.id}/notifications/${this.dice.pick(thread.notices).id}/followups`;
    const { id } = await producer.ok('POST', path, { message: `Step ${this.now}.`, ...body });
    thread.notices.push({ id, kind: body.kind, at: this.now });
    return `${body.kind} ${thread.title}: ${id}`;
  }

  update() {
    return this.followUp(this.liveThread(), { kind: 'update' });
  }

  cancel() {
    const reason = this.dice.pick([undefined, 'ended', 'mistake']);
    return this.followUp(this.liveThread(), { kind: 'cancel', reason });
  }

  async unsubscribe() {
    const person = this.someone();
    const path = `/subscriptions/${person.subscription.id}`;
    await this.api.admin.ok(
      ...this.dice.pick([
        ['DELETE', path],
        ['PUT', `${path}/enabled=false`],
      ]),
    );
    person.leftAt = this.now;
    return `${person.name} unsubscribes`;
  }

  async changeAddress() {
    const person = this.someone();
    const value = `moved${this.now}.${person.name}`;
    await this.api.admin.ok('PUT', `/consumers/${person.id}/addresses`, [email(value)]);
    person.addresses.at(-1).replacedAt = this.now;
    person.addresses.push({ value });
    return `${person.name} moves to ${value}`;
  }

  async answer(fate, most = 1) {
    const picks = Array.from({ length: 1 + this.dice.below(most) }, () => this.dice.below(2 ** 16));
    const told = [];
    for (const pick of picks) {
      await this.nextSend();
      const offer = this.relay.held[pick % this.relay.held.length];
      if (!offer) break;
      this.relay.decide(offer, fate);
      told.push(offer.recipient);
    }
    return told.length > 0 ? `${fate}: ${told.join(', ')}` : undefined;
  }

  loseReply() {
    return this.answer('reply lost');
  }

  async restart(signal) {
    await this.stage.restartWorker(signal);
    // Nobody can know what a killed worker had sent, so its threads may end for more people than saw them.
    if (signal === 'SIGKILL')
      for (const thread of this.threads) thread.isInDoubt ||= !(await this.isSettled(thread));
    return `the worker gets ${signal}`;
  }

  async finish() {
    await this.stage.worker;
    await this.relay.whileOpen(() => eventually(() => this.isIdle(), 60_000));
  }
}

module.exports = { World };
