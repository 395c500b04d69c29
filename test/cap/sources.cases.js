const { once } = require('node:events');
const { createServer } = require('node:http');
const { gzipSync } = require('node:zlib');
const { eventually } = require('../support/eventually');
const { agency, cancel, cap, info, minute, NAMESPACE } = require('./alerts');
const { sourcesAt, useFeedServer } = require('./feed-server');
const { atom, link, tarOf } = require('./feeds');

const redirect = (location) => (response) => response.writeHead(302, { location }).end();

module.exports = (tocsin) => {
  const site = useFeedServer();
  const { register, firstPoll, pollAgain, published } = sourcesAt(tocsin, site);

  test('an Atom index is followed once, asked conditionally, and read again when it grows', async () => {
    const { topic } = await agency(tocsin);
    const { username } = await tocsin.subscriber(topic);
    const first = `${link('/page.html')}<link rel="related" type="application/cap+xml" href="1"/>`;
    Object.assign(site.pages, { '/old': redirect('/atom/'), '/atom/': atom(first), '/atom/1': cap().xml });
    const source = await firstPoll('/old', { topic });
    expect(source).toMatchObject({
      alertsTaken: 1,
      failures: 0,
      failedEntries: [],
      lastSuccessAt: expect.any(String),
    });
    await pollAgain(source);
    site.pages['/atom/'] = atom(first, `<content type="text/xml">${cap().xml}</content>`, link('/atom/'));
    expect(await pollAgain(source)).toMatchObject({ alertsTaken: 2, failedEntries: [] });
    expect([site.statusesOf('/atom/'), site.statusesOf('/atom/1')]).toEqual([[200, 304, 200], [200]]);
    await eventually(() => tocsin.smtp.to(username).length === 2);
  });

  test('bad entries of an RSS index are named and tried again, and the others are taken', async () => {
    const items = ['good', 'late', 'junk', 'file:///alert.xml'].map(
      (href) => `<item><link>${href}</link></item>`,
    );
    Object.assign(site.pages, {
      '/rss/': `<rss><channel>${items.join('')}<item><title>Hello</title></item></channel></rss>`,
      '/rss/good': cap().xml,
      '/rss/junk': '<html/>',
    });
    const source = await firstPoll('/rss/');
    expect(source).toMatchObject({ alertsTaken: 1, failures: 0, lastError: expect.any(String) });
    expect(Object.fromEntries(source.failedEntries.map(({ entry, error }) => [entry, error]))).toEqual({
      [`${site.url}/rss/late`]: 'The server answered 404.',
      [`${site.url}/rss/junk`]: expect.stringContaining('not a CAP'),
      'file:///alert.xml': 'The URL is not an http or https URL.',
      Hello: 'It holds no alert, and links to none.',
    });
    site.pages['/rss/late'] = cap().xml;
    expect(await pollAgain(source)).toMatchObject({ alertsTaken: 2, failedEntries: { length: 3 } });
  });

  test('links and redirects pass the address guard', async () => {
    const other = createServer((_, response) => response.end(cap().xml));
    await once(other.listen(0, '127.0.0.2'), 'listening');
    const url = `http://127.0.0.2:${other.address().port}/alert.xml`;
    try {
      Object.assign(site.pages, {
        '/guard': atom(link(url), link('/guard/away')),
        '/guard/away': redirect(url),
      });
      const refused = { error: expect.stringContaining('OUTBOUND_ALLOW') };
      expect(await firstPoll('/guard')).toMatchObject({ alertsTaken: 0, failedEntries: [refused, refused] });
      expect(await tocsin.admin.post('/admin/cap-sources', { url })).toBeRefused(400, 'OUTBOUND_ALLOW');
    } finally {
      other.close();
    }
  });

  test('of a wrapper, a broken alert is passed over and a cancelled one is never sent', async () => {
    const { topic } = await agency(tocsin);
    const { username } = await tocsin.subscriber(topic);
    const withdrawn = cap();
    const alerts = [
      withdrawn,
      cap({ status: '' }),
      cap({ info: info({ headline: 'In force' }) }),
      cancel(withdrawn),
    ];
    site.pages['/wrapper'] = `<alerts xmlns="${NAMESPACE}">${alerts.map(({ xml }) => xml).join('')}</alerts>`;
    const source = await firstPoll('/wrapper', { topic });
    expect(source).toMatchObject({ alertsTaken: 3, failedEntries: [{ entry: alerts[1].identifier }] });
    for (const { id } of await tocsin.admin.read(`/producers/${source.producerId}/notifications`))
      await tocsin.settled(id);
    expect(tocsin.smtp.to(username).map(({ subject }) => subject)).toEqual(['Frost: In force']);
  });

  test('of more than one round, all is taken, and no warning whose Cancel is in another round', async () => {
    const { topic } = await agency(tocsin);
    const { username } = await tocsin.subscriber(topic);
    const withdrawn = cap({ sent: minute(-90) });
    const alerts = [
      withdrawn,
      ...Array.from({ length: 4 }, () => cap({ status: 'Test' })),
      cancel(withdrawn, { sent: minute(-5) }),
    ];
    const large = ({ xml }) => Buffer.concat([Buffer.from(xml), Buffer.alloc(8 * 2 ** 20, ' ')]);
    site.pages['/many'] = gzipSync(tarOf(alerts.map(large)), { level: 1 });
    const source = await register('/many', { topic });
    await eventually(
      async () => (await tocsin.admin.read(`/admin/cap-sources/${source.id}`)).alertsTaken === 6,
      55_000,
    );
    await published(source);
    expect(site.statusesOf('/many').slice(0, 2)).toEqual([200, 200]);
    expect(tocsin.smtp.to(username)).toEqual([]);
  });

  test.each([
    ['/down', (response) => response.writeHead(503, { 'retry-after': '99999999999' }).end(), 'answered 503'],
    ['/loop', redirect('/loop'), 'redirected more than 5 times'],
    ['/huge', (response) => response.end(Buffer.alloc(17 * 2 ** 20, ' ')), 'larger than'],
    ['/page', '<!DOCTYPE html><html></html>', 'HTML page'],
    ['/other', '<error>No</error>', 'Nor is it a feed'],
  ])('%s shows its error, and recovers', async (path, page, cause) => {
    site.pages[path] = page;
    const source = await firstPoll(path);
    expect(source).toMatchObject({ failures: 1, lastError: expect.stringContaining(cause) });
    expect(source.lastSuccessAt).toBeUndefined();
    site.pages[path] = cap().xml;
    expect(await pollAgain(source)).toMatchObject({
      failures: 0,
      alertsTaken: 1,
      lastError: source.lastError,
    });
  });

  test('it polls by itself, and takes over from a worker that stopped', async () => {
    site.pages['/steady'] = atom();
    const { id, url } = await register('/steady', { enabled: false, intervalSeconds: 1 });
    const sql =
      'UPDATE cap_source SET enabled = true, due_at = NULL, lease = gen_random_uuid(), lease_ends_at = now() WHERE id = $1';
    await tocsin.sql(sql, [id]);
    await eventually(() => site.statusesOf('/steady').length > 1);
    expect(await tocsin.admin.ok('PUT', `/admin/cap-sources/${id}`, { url, enabled: false })).toMatchObject({
      enabled: false,
    });
  });

  test('a poll that is asked for during another waits for it', async () => {
    const open = [];
    site.pages['/slow'] = (response) => open.push(response);
    const { id } = await register('/slow');
    await eventually(() => open.length === 1);
    await tocsin.admin.ok('POST', `/admin/cap-sources/${id}/poll`);
    site.pages['/meanwhile'] = atom();
    await firstPoll('/meanwhile');
    expect(open).toHaveLength(1);
    open[0].end(atom());
    await eventually(() => open.length === 2);
    open[1].end(atom());
  });

  test('sources are listed, changed and deleted', async () => {
    const input = { url: `${site.url}/idle`, enabled: false };
    const { status, body, headers } = await tocsin.admin.post('/admin/cap-sources', input);
    expect([status, body]).toMatchObject([201, { producerId: '127.0.0.1', intervalSeconds: 60 }]);
    expect(await tocsin.admin.post('/admin/cap-sources', input)).toBeRefused(409);
    expect(await tocsin.admin.post(`${headers.location}/poll`)).toBeRefused(409, 'not enabled');
    expect(await tocsin.admin.put(headers.location, { ...input, topic: 'urn:none' })).toBeRefused(
      400,
      'topic',
    );
    const changed = await tocsin.admin.ok('PUT', headers.location, { ...body, intervalSeconds: 300 });
    expect(await tocsin.admin.read('/admin/cap-sources')).toContainEqual({
      ...changed,
      intervalSeconds: 300,
    });
    await tocsin.admin.ok('DELETE', headers.location);
    expect(await tocsin.admin.get(headers.location)).toBeRefused(404);
    expect(site.statusesOf('/idle')).toEqual([]);
  });
};
