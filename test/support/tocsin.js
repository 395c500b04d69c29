const { randomBytes } = require('node:crypto');
const { freeLoopbackPort } = require('../../dist/src/platform/embedded/ports');
const { bearer, Client, signer } = require('./client');
const { createDatabase, query } = require('./databases');
const { eventually } = require('./eventually');
const { Program } = require('./program');

const ADMIN_TOKEN = 'the-admin-token-of-the-tests';

function unique(prefix) {
  return `${prefix}-${randomBytes(4).toString('hex')}`;
}

/** A real Tocsin process, with short cuts for what most tests set up. */
class Tocsin {
  /** `root` is the folder of another build to run. */
  constructor(root) {
    this.root = root;
  }

  static start(environment) {
    return new Tocsin().start(environment);
  }

  /** Unless `environment` says otherwise, it gets a fresh database and the run's Redis. */
  async start(environment = {}) {
    this.environment = {
      ADMIN_TOKEN,
      APP_SECRET: 'the-app-secret-of-the-tests',
      REDIS_URL: process.env.TEST_REDIS_URL,
      RETRY_SCHEDULE: '50ms,50ms',
      LOG_LEVEL: 'warn',
      ...environment,
      DATABASE_URL: environment.DATABASE_URL ?? (await createDatabase()),
    };
    const PORT = environment.PORT ?? (await freeLoopbackPort());
    this.program = new Program('dist/src/main.js', { ...this.environment, PORT }, { root: this.root });
    await eventually(() => /Tocsin is ready/.test(this.program.output) || 'result' in this.program, 120_000);
    if ('result' in this.program) {
      // Another suite can take the port between the probe and the start.
      if (!environment.PORT && /already in use/.test(this.program.output))
        return this.start(this.environment);
      throw new Error(this.program.output);
    }
    this.url = `http://127.0.0.1:${PORT}`;
    this.anonymous = new Client(this.url);
    this.admin = this.as(ADMIN_TOKEN);
    return this;
  }

  /** Another process on the same database and Redis. */
  sibling(environment) {
    return new Tocsin(this.root).start({ ...this.environment, PORT: undefined, ...environment });
  }

  stop(signal) {
    return this.program.stop(signal);
  }

  sql(text, parameters) {
    return query(this.environment.DATABASE_URL, text, parameters);
  }

  as(token) {
    return new Client(this.url, bearer(token));
  }

  async service() {
    return this.as((await this.admin.ok('POST', '/admin/tokens')).token);
  }

  /** A client with a new operator's token, which also has their `id`, `name` and `email`. */
  async operator(role, fields) {
    const input = { email: `${unique(role)}@example.org`, name: unique(role), role, ...fields };
    const { id, name, email } = await this.admin.ok('POST', '/admin/operators', input);
    const { token } = await this.admin.ok('POST', `/admin/operators/${id}/tokens`);
    return Object.assign(this.as(token), { id, name, email, token });
  }

  /** A client with the consumer's own token. */
  async signedIn({ id }) {
    return this.as((await this.admin.ok('POST', `/consumers/${id}/tokens`)).token);
  }

  /** A signing client, which also has the producer's `id`, `keyId` and `secret`. */
  async producer(fields) {
    const input = { id: unique('producer'), topics: ['*'], ...fields };
    const { id, keyId, secret } = await this.admin.ok('POST', '/admin/producers', input);
    return Object.assign(new Client(this.url, signer({ keyId, secret })), { id, keyId, secret });
  }

  /** Resolves to the name of a new topic, which keeps a test's alerts from other tests' subscribers. */
  async topic(fields) {
    const { name } = await this.admin.ok('POST', '/admin/topics', {
      name: `https://example.org/${unique('topic')}`,
      titles: { en: 'Weather', es: 'Tiempo' },
      parameterDescriptors: [
        { name: 'windSpeed', type: 'Double', unit: 'km/h', labels: { en: 'Wind', es: 'Viento' } },
        { name: 'crop', type: 'String' },
      ],
      ...fields,
    });
    return name;
  }

  /** The username is also the consumer's e-mail address. */
  consumer({ username = `${unique('grower')}@example.org`, ...fields } = {}) {
    const addresses = [{ type: 'EMAIL', value: username }];
    const defaults = { category: 'Farmer', countryCode: 'ESP', languageCode: 'ENG', addresses };
    return this.admin.ok('POST', '/consumers', { username, ...defaults, ...fields });
  }

  /** A new consumer, with their `subscription`. */
  async subscriber(topic, terms, fields) {
    const consumer = await this.consumer(fields);
    const path = `/consumers/${consumer.id}/subscriptions`;
    return { ...consumer, subscription: await this.admin.ok('POST', path, { topic, ...terms }) };
  }

  /** Resolves to the notification's id. */
  async publish(topic, notification, request) {
    this.defaultProducer ??= this.producer({ scopes: ['notify', 'direct'] });
    const body = { notification: { topic, messageType: 'Storm', ...notification }, ...request };
    return (await (await this.defaultProducer).ok('POST', '/producers/notify', body)).id;
  }

  /** Waits until nothing of a notification is left to send, and resolves to its progress. */
  settled(id, patienceMs) {
    return eventually(async () => {
      const { progress } = await this.admin.read(`/admin/notifications/${id}`);
      if (!progress.done) throw new Error(`Still at ${JSON.stringify(progress)}`);
      return progress;
    }, patienceMs);
  }

  /** Publishes, and waits until it has settled. */
  async alert(...args) {
    const id = await this.publish(...args);
    await this.settled(id);
    return id;
  }

  /** Everyone of a notification with this outcome, from all pages. */
  async peopleOf(id, outcome, limit = 1000) {
    const people = [];
    for (let path = `/admin/notifications/${id}/people?outcome=${outcome}&limit=${limit}`; path;) {
      const { status, body, text, headers } = await this.admin.get(path);
      if (status !== 200) throw new Error(`GET ${path} gave ${status}: ${text}`);
      people.push(...body);
      path = /<https?:\/\/[^/]+([^>]+)>; rel="next"/.exec(headers.link ?? '')?.[1];
    }
    return people;
  }

  deliveriesOf(id) {
    return this.admin.read(`/admin/deliveries?notificationId=${id}&limit=1000`);
  }
}

module.exports = { ADMIN_TOKEN, Tocsin, unique };
