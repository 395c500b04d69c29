const { seedCrowd } = require('../support/crowd');
const { eventually } = require('../support/eventually');
const { Postfix } = require('../support/postfix');
const { SmtpSink } = require('../support/smtp-sink');
const { Tocsin } = require('../support/tocsin');

const RETURN_PATH = 'bounces@example.org';

/** Tocsin mails to Postfix, which hands what it accepts to `mailboxes`. */
class Stage {
  running = [];

  /** Takes something that is starting, and stops it after the test. */
  async own(starting) {
    const started = await starting;
    this.running.push(started);
    return started;
  }

  async startPostfix(options) {
    this.mailboxes = await this.own(SmtpSink.start());
    return (this.postfix = await this.own(Postfix.start({ sinkPort: this.mailboxes.port, ...options })));
  }

  /** A delivery that uses up an attempt waits for an hour, so a test that ends has seen none do so. */
  async startTocsin(environment) {
    return (this.tocsin = await this.own(
      Tocsin.start({
        SMTP_URL: this.postfix.url,
        MAIL_FROM: 'Alerts <alerts@example.org>',
        MAIL_RETURN_PATH: RETURN_PATH,
        RETRY_SCHEDULE: '1h',
        ...environment,
      }),
    ));
  }

  /** Publishes an urgent alert to `size` new subscribers. */
  async alertCrowd(size, notification) {
    const topic = await this.tocsin.topic();
    await seedCrowd(this.tocsin, topic, { size, filtered: false });
    const addresses = Array.from({ length: size }, (_, index) => `p${index + 1}@example.org`);
    return { id: await this.tocsin.publish(topic, { priority: 'urgent', ...notification }), addresses };
  }

  /** Waits until Postfix has passed on all that it took, so that a repeat would show. */
  async arrivalsOf(id) {
    const logged = (pattern) => this.postfix.logged(pattern).length;
    const sent = (await this.tocsin.deliveriesOf(id)).filter(({ state }) => state === 'sent').length;
    await eventually(() => logged(/: removed$/) >= Math.max(sent, logged(/queue active/)));
    return this.mailboxes.recipientsOf(id);
  }

  async expectEachMailedOnce({ id, addresses }) {
    await this.tocsin.settled(id);
    expect(await this.arrivalsOf(id)).toEqual(addresses.toSorted());
    const deliveries = await this.tocsin.deliveriesOf(id);
    expect(deliveries.map(({ state, attempts }) => ({ state, attempts }))).toEqual(
      addresses.map(() => ({ state: 'sent', attempts: 1 })),
    );
  }

  /** Waits until the relay is paused, and resolves to its row of `GET /admin/providers`. */
  pausedRelay() {
    return eventually(async () =>
      (await this.tocsin.admin.read('/admin/providers')).find(({ state }) => state === 'paused'),
    );
  }
}

function useStage() {
  const stage = new Stage();
  afterEach(async () => {
    const all = stage.running.splice(0).reverse();
    for (const one of all) await one.stop();
    const logs = all.flatMap(({ program }) => program?.logs ?? []);
    expect(logs.filter(({ msg }) => msg === 'Unexpected error')).toEqual([]);
  });
  return stage;
}

module.exports = { RETURN_PATH, useStage };
