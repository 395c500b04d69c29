// Small feeds in the agencies' formats.
const { zipSync } = require('fflate');
const { Header } = require('tar');
const { unique } = require('../support/tocsin');
const { minute } = require('./alerts');

const atom = (...entries) =>
  `<feed xmlns="http://www.w3.org/2005/Atom">${entries.map((entry) => `<entry>${entry}</entry>`).join('')}</feed>`;
const link = (href) => `<link href="${href}"/>`;
const rss = (...links) =>
  `<rss><channel>${links.map((href) => `<item><link>${href}</link></item>`).join('')}</channel></rss>`;

function zipOf(files, options) {
  const named = files.map((file, index) => [`${index}.xml`, new Uint8Array(Buffer.from(file.xml ?? file))]);
  return Buffer.from(zipSync(Object.fromEntries(named), options));
}

function tarOf(files) {
  const blocks = files.flatMap((file, index) => {
    const bytes = Buffer.from(file.xml ?? file);
    const header = new Header({ path: `${index}.xml`, type: 'File', size: bytes.length });
    header.encode();
    return [header.block, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** A GeoJSON ring round this south-west corner. */
function ring(west, south, size = 1) {
  return [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
    [0, 0],
  ].map(([east, north]) => [west + east * size, south + north * size]);
}

const feature = (properties, ...rings) => ({
  type: 'Feature',
  properties,
  geometry: rings.length > 0 ? { type: 'Polygon', coordinates: rings } : null,
});
const collection = (features, more) => JSON.stringify({ type: 'FeatureCollection', features, ...more });

function nwsAlert(properties, ...rings) {
  const defaults = {
    ...{
      id: unique('alert'),
      sender: 'office@example.org',
      sent: minute(-30),
      status: 'Actual',
      messageType: 'Alert',
    },
    ...{
      category: 'Met',
      severity: 'Moderate',
      certainty: 'Likely',
      urgency: 'Expected',
      response: 'Prepare',
    },
    ...{ event: 'Frost Advisory', headline: 'Frost tonight', instruction: null, expires: minute(300) },
    ...{ areaDesc: 'Uplands', geocode: {}, references: [], parameters: {} },
  };
  return feature({ ...defaults, ...properties }, ...rings);
}

function mowasMessage(members) {
  const block = (language, headline, area) => ({
    ...{ language, headline, area: [area], category: ['Fire'], event: 'Brand' },
    ...{ urgency: 'Immediate', severity: 'Minor', certainty: 'Observed' },
    description: 'Rauch &amp; Ruß bei &quot;Halle 3&quot;<br/>Fenster <b>schließen</b>',
    parameter: [{ valueName: 'sender_langname', value: 'Leitstelle Beispiel' }],
  });
  return {
    ...{
      identifier: unique('mow'),
      sender: 'DE-XX-1',
      sent: minute(-10),
      status: 'Actual',
      msgType: 'Alert',
      scope: 'Public',
    },
    info: [
      block('DE', 'Großbrand', { areaDesc: 'Kreis', geocode: [{ valueName: 'AreaId', value: '0' }] }),
      block('DE-LS', 'Es brennt', { areaDesc: 'Kreis' }),
      block('EN', 'Large fire', { areaDesc: 'Kreis' }),
    ],
    ...members,
  };
}

module.exports = { atom, collection, feature, link, mowasMessage, nwsAlert, ring, rss, tarOf, zipOf };
