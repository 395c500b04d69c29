// The agencies' files as a server would give them today. Only times and links are changed.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { unzipSync } = require('fflate');

const MINUTE = 60_000;
const TIME = /(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?=(\.\d+)?(Z|[+-]\d\d:\d\d))/g;
const STARTED = Math.floor(Date.now() / MINUTE) * MINUTE;

const bytesOf = (name) => readFileSync(join(process.env.TOCSIN_DATA, 'feeds', name));
const textOf = (name) => bytesOf(name).toString();

/** Moves every time, so that `then` was a minute before the run. Each keeps its offset. */
function shifted(text, then) {
  const by = STARTED - MINUTE - Date.parse(then);
  return text.replace(TIME, (local) => new Date(Date.parse(`${local}Z`) + by).toISOString().slice(0, 19));
}

/** The documents of a modelled sequence, of which the last has just been issued. */
function sequenceOf(...names) {
  const texts = names.map((name) => textOf(`modelled/${name}.xml`));
  const [, lastSent] = /<sent>(.+)<\/sent>/.exec(texts.at(-1));
  return texts.map((text) => shifted(text, lastSent));
}

/** The stored copy counts some of its times in minutes from `@saved`. */
function nwsAlerts() {
  const text = textOf('nws-active-2025-12-15.json');
  const saved = JSON.parse(text)['@saved'];
  const dated = text.replace(/date:now ([+-]\d+) minutes/g, (_, minutes) =>
    new Date(Date.parse(saved) + minutes * MINUTE).toISOString().replace('.000Z', '+00:00'),
  );
  return JSON.parse(shifted(dated, saved)).features;
}

function dwdAlerts() {
  return Object.values(unzipSync(new Uint8Array(bytesOf('dwd-status-2023-06-23.zip')))).map((file) =>
    shifted(Buffer.from(file).toString(), '2023-06-23T12:00:00+02:00'),
  );
}

/** The data has only the Cancel. The warning that it names is made from it. */
function mowasMessages() {
  const cancel = JSON.parse(shifted(textOf('mowas-cancel-2025.json'), '2025-03-13T10:50:25+01:00'));
  const [, identifier, sent] = cancel.references.split(',');
  const info = cancel.info.map((block) => ({
    ...block,
    responseType: undefined,
    headline: block.headline.replace('Entwarnung: ', ''),
    description: 'Sirenen &amp; Apps<br/>werden erprobt.',
  }));
  return { cancel, alert: { ...cancel, identifier, sent, info, msgType: 'Alert', references: undefined } };
}

/** Pages with the shapes of NWS's zones, as its API gives them under `root`. */
function zonePages(root) {
  return Object.fromEntries(
    JSON.parse(textOf('ugc-subset.geojson')).features.map(({ properties: { code }, geometry }) => [
      `${root}/zones/${code[2] === 'C' ? 'county' : 'forecast'}/${code}`,
      JSON.stringify({ type: 'Feature', properties: { id: code }, geometry }),
    ]),
  );
}

/** Pages with MeteoAlarm's geocodes and their listing, as its repository gives them under `root`. */
function geocodePages(root) {
  const [shapes, aliases] = [
    'MeteoAlarm_Geocodes_2026_11_13.json',
    'MeteoAlarm_Geocodes-Aliases_2026_11_13.csv',
  ];
  const features = ['emma-id-cz-de-es.geojson', 'meteoalarm-geocodes-sample.json']
    .flatMap((name) => JSON.parse(textOf(name)).features)
    .map((feature) => [feature.properties.code, feature]);
  const files = `${root}/meteoalarm-pm-group/documents/-/raw/master`;
  return {
    [`${root}/api/v4/projects/meteoalarm-pm-group%2Fdocuments/repository/tree`]: JSON.stringify(
      [shapes, aliases].map((name) => ({ name })),
    ),
    [`${files}/${shapes}`]: JSON.stringify({
      type: 'FeatureCollection',
      features: [...new Map(features).values()],
    }),
    [`${files}/${aliases}`]: bytesOf('meteoalarm-geocodes-aliases.csv'),
  };
}

module.exports = {
  ...{ dwdAlerts, geocodePages, mowasMessages, nwsAlerts, sequenceOf, shifted, textOf, zonePages },
};
