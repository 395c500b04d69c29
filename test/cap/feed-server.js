const { createHash } = require('node:crypto');
const { once } = require('node:events');
const { createServer } = require('node:http');
const { eventually } = require('../support/eventually');
const { unique } = require('../support/tocsin');

/** An agency's web server. `pages` holds, by path with or without a query, a body or a function that answers. */
function useFeedServer() {
  const site = { pages: {}, requests: [] };
  const server = createServer((request, response) => {
    const page = site.pages[request.url] ?? site.pages[request.url.split('?')[0]];
    response.on('finish', () => site.requests.push([request.url, response.statusCode, request.headers]));
    if (typeof page === 'function') return page(response, request);
    if (page === undefined) return response.writeHead(404).end();
    const etag = `"${createHash('sha256').update(page).digest('hex')}"`;
    return request.headers['if-none-match'] === etag
      ? response.writeHead(304).end()
      : response.writeHead(200, { etag }).end(page);
  });
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    site.url = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });
  site.statusesOf = (path) => site.requests.filter(([url]) => url === path).map(([, status]) => status);
  site.headersOf = (path) => site.requests.findLast(([url]) => url === path)[2];
  return site;
}

/** Resolves to the source as it stands after its next poll. */
function polled(tocsin, { id, lastPolledAt }, patienceMs) {
  return eventually(async () => {
    const source = await tocsin.admin.read(`/admin/cap-sources/${id}`);
    return source.lastPolledAt !== lastPolledAt && source;
  }, patienceMs);
}

/** Sources at `site` that are polled only when a test says so. */
function sourcesAt(tocsin, site) {
  const register = (path, fields) =>
    tocsin.admin.ok('POST', '/admin/cap-sources', {
      url: path && site.url + path,
      producerId: unique('source'),
      intervalSeconds: 3600,
      ...fields,
    });
  return {
    register,
    firstPoll: async (path, fields) => polled(tocsin, await register(path, fields)),
    pollAgain: async ({ id }) =>
      polled(tocsin, await tocsin.admin.ok('POST', `/admin/cap-sources/${id}/poll`)),
    /** Its notifications, once all are sent. */
    async published({ producerId }) {
      const notifications = await tocsin.admin.read(`/producers/${producerId}/notifications`);
      for (const { id } of notifications) await tocsin.settled(id);
      return notifications;
    },
  };
}

module.exports = { polled, sourcesAt, useFeedServer };
