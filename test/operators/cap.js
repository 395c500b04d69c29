const { unique } = require('../support/tocsin');

/** Posts a small CAP alert, or the `msgType` that follows an earlier one. Gives the response, with its `reference`. */
async function postCap(
  client,
  topic,
  { producerId = 'admin', msgType = 'Alert', follows, blocks = [''] } = {},
) {
  const [identifier, sent] = [unique('frost'), new Date().toISOString().replace(/\..*/, '+00:00')];
  const info = (more) => `<info><category>Met</category><event>Frost</event><urgency>Expected</urgency>
    <severity>Moderate</severity><certainty>Likely</certainty><headline>${identifier}</headline>${more}</info>`;
  const document = `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
    <identifier>${identifier}</identifier><sender>station@example.org</sender><sent>${sent}</sent>
    <status>Actual</status><msgType>${msgType}</msgType><scope>Public</scope>
    ${follows ? `<references>${follows.reference}</references>` : ''}
    ${blocks.map(info).join('')}</alert>`;
  const path = `/producers/${producerId}/cap?topic=${encodeURIComponent(topic)}`;
  const response = await client.post(path, document, { 'Content-Type': 'application/cap+xml' });
  return { ...response, document, reference: `station@example.org,${identifier},${sent}` };
}

module.exports = { postCap };
