const { circle, code, element, point, within } = require('./shapes');

const MEBIBYTE = 2 ** 20;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const listOf = (count, item) => `[${times(count, item)}]`;
const lineOf = (coordinates) => ({ type: 'LineString', coordinates });

/** Each edge has a box that holds Spain's north coast, and none of them touches it. */
const besideSpain = (vertices) => lineOf(times(vertices, (index) => (index % 2 ? [-13, 42] : [0, 48.5])));

/** Long diagonal edges, whose boxes all overlap. */
const toAndFro = (vertices, offset = 0) =>
  lineOf(times(vertices, (index) => (index % 2 ? [offset, 0] : [10 + offset, 10])));

const WIDE_TOPIC = { parameterDescriptors: times(100, (index) => ({ name: `p${index}`, type: 'Double' })) };
const wideElements = () =>
  times(1000, (row) => element(Object.fromEntries(times(100, (index) => [`p${index}`, row + index / 7]))));

const REPORTS = {
  featureDescriptors: [
    { name: 'includeReport', type: 'Boolean', defaultValue: true },
    { name: 'reportFormat', type: 'String' },
  ],
};

function capAlert(info, extra = '') {
  return `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2"><identifier>${Math.random()}</identifier>
    <sender>a@example.org</sender><sent>2030-01-15T06:00:00+00:00</sent><status>Actual</status><msgType>Alert</msgType>
    <scope>Public</scope>${extra}<info><category>Met</category><event>Frost</event><urgency>Expected</urgency>
    <severity>Minor</severity><certainty>Likely</certainty>${info}</info></alert>`;
}

/** Makes the body beforehand, so that the sender's own work is not timed. */
function posting(client, path, body, { copies = 1, headers } = {}) {
  const bytes = Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
  return () => Promise.all(times(copies, () => client.post(path, bytes, headers?.())));
}

/** The answers are not parsed, which would hold up the process that does the timing. */
function reading({ url, environment }, path, copies) {
  const read = async () => {
    const response = await fetch(url + path, {
      headers: { Authorization: `Bearer ${environment.ADMIN_TOKEN}` },
    });
    await response.body.pipeTo(new WritableStream());
    return response;
  };
  return () => Promise.all(times(copies, read));
}

async function publishing(tocsin, topic, notification, options) {
  const body = { notification: { topic, messageType: 'Storm', ...notification } };
  return posting(await tocsin.producer(), '/producers/notify', body, options);
}

async function withPayload(tocsin, json, options) {
  const body = `{"notification":{"topic":"${await tocsin.topic()}","messageType":"Storm","commonPayload":{"a":${json}}}}`;
  return posting(await tocsin.producer(), '/producers/notify', body, options);
}

/** `terms` are those of each subscriber. */
async function alerting(tocsin, { topic: fields, terms, zones = [] }, notification) {
  const topic = await tocsin.topic(fields);
  for (const [index, own] of terms.entries()) await tocsin.subscriber(topic, own, { timeZone: zones[index] });
  return publishing(tocsin, topic, notification);
}

async function postingCap(tocsin, xml) {
  const producer = await tocsin.producer();
  return posting(producer, `/producers/${producer.id}/cap`, xml);
}

const inZones = (count) => ({
  terms: times(count, () => ({})),
  zones: Intl.supportedValuesOf('timeZone').slice(0, count),
});
const templated = (text) => (tocsin) =>
  alerting(
    tocsin,
    { topic: { templates: [{ text }] }, ...inZones(40) },
    { commonPayload: { textMessage: 'x'.repeat(200_000) } },
  );
const inSpain = { infoElements: [element({}, code('ISO2', 'ES'))] };
const emptyObjects = () => `[${'{},'.repeat(11_000_000)}{}]`;

/**
 * Input that makes the most work. Each sets up what it needs, and resolves to a function that sends it. `status` is
 * the right answer, and `matched` is how many subscribers must be told. `isShort` ones run under SHORT=1.
 */
const HEAVY_INPUTS = {
  '33 MB of {} under an unknown key': {
    status: 401,
    isShort: true,
    prepare: (tocsin) =>
      posting(tocsin.anonymous, '/producers/notify', emptyObjects(), {
        headers: () => ({
          Authorization: 'HMAC nope:AAAA',
          'Content-Type': 'application/json',
          Date: new Date().toUTCString(),
        }),
      }),
  },
  '33 MB of {} from a producer': {
    status: 413,
    isShort: true,
    prepare: (tocsin) => withPayload(tocsin, emptyObjects()),
  },
  'a million names, three times at once': {
    status: 400,
    prepare: (tocsin) =>
      withPayload(
        tocsin,
        listOf(1_000_000, (index) => `{"k${index}":0}`),
        { copies: 3 },
      ),
  },
  '40 bodies of 1 MB of {} at once': {
    status: 400,
    prepare: (tocsin) =>
      withPayload(
        tocsin,
        listOf(340_000, () => '{}'),
        { copies: 40 },
      ),
  },
  '6 alerts of 500,000 vertices at once': {
    status: 202,
    prepare: async (tocsin) =>
      publishing(
        tocsin,
        await tocsin.topic(),
        { infoElements: [element({}, circle([0, 40], 3, 499_999))] },
        {
          copies: 6,
          headers: () => ({ 'Idempotency-Key': String(Math.random()) }),
        },
      ),
  },
  '30 MB of spaced base64': {
    status: 202,
    prepare: async (tocsin) =>
      publishing(tocsin, await tocsin.topic(), {
        infoElements: [
          { resources: [{ filename: 'a', mediaType: 'image/png', content: 'A '.repeat(15 * MEBIBYTE) }] },
        ],
      }),
  },
  'a line of 100,000 vertices beside Spain': {
    status: 202,
    // The line runs out of steps, and so counts as a match.
    matched: 2,
    isShort: true,
    prepare: (tocsin) =>
      alerting(tocsin, { terms: [within(besideSpain(100_000)), within(point(-3.7, 40.4))] }, inSpain),
  },
  'two lines of 400,000 vertices, side by side': {
    status: 202,
    prepare: (tocsin) =>
      alerting(
        tocsin,
        { terms: [within(toAndFro(400_000, 0.5))] },
        { infoElements: [element({}, toAndFro(400_000))] },
      ),
  },
  '14 circles of 450,000 vertices': {
    status: 202,
    matched: 14,
    isShort: true,
    prepare: async (tocsin) => {
      const topic = await tocsin.topic();
      const { subscription } = await tocsin.subscriber(topic, within(circle([-0.4, 39.5], 1, 450_000)));
      // Copied in the database, which is quicker than sending it again.
      for (let count = 1; count < 14; count++) {
        const copy = await tocsin.subscriber(topic, within(point(0, 0)));
        await tocsin.sql(
          `UPDATE subscription_area SET (box, geometry, bytes) = (SELECT box, geometry, bytes FROM subscription_area WHERE subscription_id = $1)
           WHERE subscription_id = $2`,
          [subscription.id, copy.subscription.id],
        );
      }
      return publishing(tocsin, topic, inSpain);
    },
  },
  '2,000 areas against 20,000': {
    status: 202,
    matched: 2,
    prepare: (tocsin) =>
      alerting(
        tocsin,
        { terms: times(2, () => within(...times(2000, () => circle([0, 0], 5, 8)))) },
        { infoElements: [element({}, ...times(20_000, (index) => point(index / 20_000, 0)))] },
      ),
  },
  'a slow template in 40 time zones': {
    status: 202,
    matched: 40,
    isShort: true,
    prepare: templated(
      '{% for a in (1..200) %}{% for b in (1..200) %}{% assign c = b %}{% endfor %}{% endfor %}Done',
    ),
  },
  'a template that writes 400 MB': {
    status: 202,
    matched: 40,
    isShort: true,
    prepare: templated(
      '{% capture a %}€{% for b in (1..2000) %}{{ message }}{% endfor %}{% endcapture %}{% if a contains "y" %}{% endif %}{{ a }}',
    ),
  },
  'a template that sorts 24 million numbers': {
    status: 202,
    matched: 40,
    prepare: templated('{{ (1..24000000) | sort | first }}'),
  },
  '100,000 parameters in 4 time zones': {
    status: 202,
    matched: 4,
    prepare: (tocsin) =>
      alerting(tocsin, { topic: WIDE_TOPIC, ...inZones(4) }, { infoElements: wideElements() }),
  },
  '20 long filters on 1,000 long texts': {
    status: 202,
    prepare: (tocsin) => {
      const filter = (own) => times(150, (index) => `contains(crop,"ab${own}.${index}")`).join('||');
      const terms = times(20, (own) => ({ restrictions: { expression: filter(own) } }));
      return alerting(
        tocsin,
        { terms },
        { infoElements: times(1000, () => element({ crop: 'A'.repeat(20_000) })) },
      );
    },
  },
  'reports of 100,000 cells': {
    status: 202,
    matched: 3,
    prepare: (tocsin) => {
      const terms = ['PDF', 'XLSX', 'CSV'].map((value) => ({
        topicFeatures: [{ name: 'reportFormat', value }],
      }));
      return alerting(
        tocsin,
        { topic: { ...WIDE_TOPIC, ...REPORTS }, terms },
        { infoElements: wideElements() },
      );
    },
  },
  'a PDF of 20 MB of words': {
    status: 202,
    matched: 1,
    prepare: (tocsin) => {
      const words = (row) =>
        times(20_000, (index) => (row * 20_000 + index).toString(36).padEnd(8, 'x')).join(' ');
      const infoElements = times(110, (row) => ({ payload: { textMessage: words(row) } }));
      return alerting(tocsin, { topic: REPORTS, terms: [{}] }, { infoElements });
    },
  },
  'CAP with 500,000 vertices': {
    status: 202,
    prepare: (tocsin) => {
      const pairs = circle([0, 40], 3, 499_000).coordinates[0].map(([x, y]) => `${y},${x}`);
      return postingCap(
        tocsin,
        capAlert(`<area><areaDesc>A</areaDesc><polygon>${pairs.join(' ')}</polygon></area>`),
      );
    },
  },
  'XML with 2 million attributes': {
    status: 400,
    prepare: (tocsin) =>
      postingCap(tocsin, capAlert('', `<note ${times(2_000_000, (index) => `a${index}=""`).join(' ')}/>`)),
  },
  'XML with 30 million line ends': {
    status: 202,
    prepare: (tocsin) =>
      postingCap(tocsin, capAlert(`<description>a${'\r'.repeat(30_000_000)}b</description>`)),
  },
  'CAP out of 2 GB': {
    status: 202,
    matched: 1,
    prepare: (tocsin) => {
      const topic = { featureDescriptors: [{ name: 'includeCap', type: 'Boolean', defaultValue: true }] };
      const textMessage = Object.fromEntries(times(10, (index) => [`en-a${index}`, 'x '.repeat(100_000)]));
      const infoElements = times(1000, () => ({ payload: { textMessage: 'Own' } }));
      return alerting(tocsin, { topic, terms: [{}] }, { commonPayload: { textMessage }, infoElements });
    },
  },
  'a subscription of 500,000 vertices, read 12 times at once': {
    status: 200,
    prepare: async (tocsin) => {
      const { id } = await tocsin.subscriber(await tocsin.topic(), within(circle([0, 40], 3, 499_999)));
      return reading(tocsin, `/consumers/${id}/subscriptions`, 12);
    },
  },
  'a page of 10 million {}': {
    status: 200,
    prepare: async (tocsin) => {
      const topic = await tocsin.topic();
      const send = await publishing(tocsin, topic, { commonPayload: { a: times(240_000, () => ({})) } });
      for (let count = 0; count < 42; count++) await send();
      return reading(tocsin, `/admin/notifications?topics=${topic}`, 1);
    },
  },
  'a bounce of 30 million lines': {
    status: 400,
    prepare: (tocsin) => posting(tocsin.admin, '/channels/email/bounces', `To: a${'\n'.repeat(30_000_000)}`),
  },
  'an import of 33 MB of {} in one item': {
    status: 413,
    prepare: (tocsin) => posting(tocsin.admin, '/admin/consumers', `[{"a":${emptyObjects()}}]`),
  },
  'an import of 60 MB of commas': {
    status: 413,
    prepare: (tocsin) =>
      posting(
        tocsin.admin,
        '/admin/consumers',
        `email,category,countryCode,languageCode\n${','.repeat(60 * MEBIBYTE)}`,
      ),
  },
};

module.exports = { besideSpain, capAlert, HEAVY_INPUTS, times, toAndFro };
