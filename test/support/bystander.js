const { setTimeout: delay } = require('node:timers/promises');
const { CountingSink } = require('./counting-sink');
const { eventually } = require('./eventually');
const { Tocsin, unique } = require('./tocsin');

const PACE_MS = 100;

/** A Tocsin with a 512 MB heap, and another producer whose urgent mails are timed while it works. */
class Bystander {
  arrivals = new Map();
  sink = new CountingSink((recipient) => this.arrivals.get(recipient)?.());

  async start() {
    await this.sink.start();
    this.tocsin = await Tocsin.start({
      NODE_OPTIONS: '--max-old-space-size=512',
      SMTP_URL: this.sink.url,
      MAIL_FROM: 'alerts@example.org',
    });
    this.topic = await this.tocsin.topic();
    await this.urgentMail();
    return this;
  }

  get isAlive() {
    return !('result' in this.tocsin.program);
  }

  /** Resolves to the seconds from the request to the mail. */
  async urgentMail() {
    const value = `${unique('duty')}@example.org`;
    const arrived = new Promise((resolve) => this.arrivals.set(value, resolve));
    const start = performance.now();
    const request = { includeSubscribers: false, addresses: [{ type: 'EMAIL', value }] };
    await this.tocsin.publish(this.topic, { priority: 'urgent' }, request);
    await Promise.race([arrived, this.tocsin.program.ended]);
    return (performance.now() - start) / 1000;
  }

  /** Sends, and waits until what was accepted has been delivered. Urgent mails follow each other meanwhile. */
  async watch(send, patienceMs) {
    let isOver = false;
    const work = this.deliver(send, patienceMs).finally(() => (isOver = true));
    const mailing = async () => {
      const waits = [];
      do waits.push((await Promise.all([this.urgentMail(), delay(PACE_MS)]))[0]);
      while (!isOver);
      return Math.max(...waits);
    };
    const [outcome, longestWait] = await Promise.all([work, mailing()]);
    return { ...outcome, longestWait };
  }

  async deliver(send, patienceMs) {
    const answers = await send();
    const ids = answers.filter(({ status }) => status === 202).map(({ body }) => body.id);
    // Asked of the database, since the API's answer would hold the whole notification.
    const unfinished = `SELECT FROM notification n WHERE id = ANY($1) AND (fanned_out_at IS NULL
      OR EXISTS (SELECT FROM delivery WHERE notification_id = n.id AND state <> 'sent'))`;
    await eventually(
      async () => !this.isAlive || (await this.tocsin.sql(unfinished, [ids])).length === 0,
      patienceMs,
    );
    const [{ matched }] = await this.tocsin.sql(
      'SELECT count(*)::int AS matched FROM inbox_entry WHERE notification_id = ANY($1)',
      [ids],
    );
    return { statuses: [...new Set(answers.map(({ status }) => status))], matched };
  }

  async stop() {
    await this.tocsin.stop('SIGKILL');
    await this.sink.stop();
  }
}

module.exports = { Bystander };
