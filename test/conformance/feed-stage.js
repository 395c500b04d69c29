const { polled, sourcesAt } = require('../cap/feed-server');
const { eventually } = require('../support/eventually');
const { point, within } = require('../support/shapes');
const { unique } = require('../support/tocsin');
const { geocodePages, zonePages } = require('./feed-data');

const LONGEST_POLL_MS = 240_000;
const NO_ALERTS = JSON.stringify({ type: 'FeatureCollection', features: [] });

/** Where each agency has its feed. */
const FEED_PATHS = {
  nws: () => '/alerts/active',
  meteoalarm: (region) => `/feeds/meteoalarm-legacy-atom-${region}`,
  aemet: () => '/documentos_d/eltiempo/prediccion/avisos/rss/CAP_AFAE_wah_RSS.xml',
  chmi: () => '/data2/XOCZ50_OKPR.xml',
  dwd: () =>
    '/weather/alerts/cap/COMMUNEUNION_DWD_STAT/Z_CAP_C_EDZW_LATEST_PVW_STATUS_PREMIUMDWD_COMMUNEUNION_MUL.zip',
  mowas: () => '/api31/mowas/mapData.json',
};

function feedStage(tocsin, site) {
  const { register } = sourcesAt(tocsin, site);
  let shapes;

  /** Resolves when nobody is owed a warning in force, and all that the producer has published is sent. */
  async function finished(producerId) {
    await eventually(async () => (await tocsin.sql('SELECT FROM latecomer')).length === 0);
    for (const { id } of await tocsin.sql('SELECT id FROM notification WHERE producer_id = $1', [producerId]))
      await tocsin.settled(id);
  }

  /** A mirror of one agency, and the source that follows it. Every URL of the source is on `site`. */
  function mirrorOf(preset, fields = {}) {
    const root = `/${unique(preset)}`;
    let source;
    const serve = (path, page) => {
      site.pages[root + path] = page;
      return site.url + root + path;
    };
    shapes ??= { ...zonePages(''), ...geocodePages(''), '/alerts': NO_ALERTS };
    for (const [path, page] of Object.entries(shapes)) serve(path, page);
    return {
      url: site.url + root,
      serve,
      feed: (page) => serve(FEED_PATHS[preset](fields.region), page),
      requestsFor: (path) => site.statusesOf(root + path).length,
      /** The first poll adds the source. Resolves to it once all that the polls gave is sent. */
      async poll(times = 1, more = {}) {
        for (let count = 0; count < times; count++) {
          const before = await (source
            ? tocsin.admin.ok('POST', `/admin/cap-sources/${source.id}/poll`)
            : register(undefined, { preset, mirror: site.url + root, ...fields, ...more }));
          source = await polled(tocsin, before, LONGEST_POLL_MS);
          expect(source).toMatchObject({ failures: 0, failedEntries: [] });
          await finished(source.producerId);
        }
        return source;
      },
      /** A download of shapes may outlast a poll. Polls until every warning is placed, and then twice more. */
      async pollUntilPlaced(more) {
        await eventually(async () => (await this.poll(1, more)).unplaced === 0, LONGEST_POLL_MS);
        const placed = await this.poll(2);
        expect(placed.health).toBe('ok');
        return placed;
      },
    };
  }

  /** Subscribes one person for each `[longitude, latitude, language]`, known by nothing but that point. */
  async function peopleAt(topic, places) {
    const people = {};
    for (const [name, [longitude, latitude, languageCode = 'en']] of Object.entries(places))
      people[name] = await tocsin.subscriber(topic, within(point(longitude, latitude)), { languageCode });
    const mails = (name) => tocsin.smtp.to(people[name].username);
    const subjects = () =>
      Object.fromEntries(
        Object.keys(people).map((name) => [name, mails(name).map(({ subject }) => subject)]),
      );
    return { mails, subjects };
  }

  return { finished, mirrorOf, peopleAt };
}

module.exports = { feedStage };
