const { mkdirSync } = require('node:fs');
const { blocksOf, testWith, useTerminal } = require('../cli/terminal');
const { ADMIN_TOKEN } = require('../support/tocsin');
const { useFeedServer } = require('./feed-server');
const { collection, nwsAlert, ring, zipOf } = require('./feeds');

module.exports = (tocsin) => {
  const site = useFeedServer();
  const terminal = useTerminal();
  const run = (...args) =>
    terminal.tocsin(args, { env: { ADMIN_TOKEN, TOCSIN_URL: tocsin.url, FEED_KEY: 'open-sesame' } });

  test('a source is added, listed, polled and removed', async () => {
    const feed = '/alerts/active?status=actual&area=WY';
    Object.assign(site.pages, { [feed]: collection([nwsAlert({}, ring(-87, 32))]), '/ends': collection([]) });
    const where = [
      '--mirror',
      site.url,
      '--set-url',
      `cancels=${site.url}/ends`,
      '--header',
      'X-Key=FEED_KEY',
    ];
    expect(await run('source', 'add', 'nws', '--region', 'Wyoming', ...where)).toEqual({
      code: 0,
      stdout: expect.stringMatching(/^nws WY +ok .* 1 +0 /m),
      stderr: expect.stringMatching(/OPERATOR_EMAIL[^]*SOURCE_CONTACT/),
    });
    expect(site.headersOf(feed)).toMatchObject({ 'x-key': 'open-sesame', accept: 'application/geo+json' });

    delete site.pages[feed];
    const failing = expect.stringContaining('nws WY: No warnings arrive. The server answered 404.');
    expect(await run('source', 'poll', 'nws', 'wy')).toMatchObject({ code: 3, stdout: failing });
    const { stdout } = await run('source', 'list');
    expect([stdout, stdout]).toEqual([failing, expect.stringMatching(/^meteoalarm +MeteoAlarm/m)]);
    expect(await run('source', 'remove', 'nws WY')).toMatchObject({ code: 0 });
    expect((await tocsin.admin.read('/admin/cap-sources')).map(({ name }) => name)).not.toContain('nws WY');
  });

  testWith('bash', 'curl')("the manual's recipes, against a mirror", async () => {
    terminal.putTocsinOnPath();
    mkdirSync(terminal.path('.tocsin'));
    terminal.save('.tocsin/admin-token', ADMIN_TOKEN);
    const mirrored = `tocsin() { command tocsin "$@" --mirror ${site.url}/recipes --no-wait; }\n`;
    const recipes = blocksOf('docs/warnings.md', 'A recipe for each country').join('');
    const script = mirrored + recipes.replaceAll('http://127.0.0.1:3000', tocsin.url);
    const output = await terminal.ok(['bash', '-eo', 'pipefail', '-c', script], {
      env: { TOCSIN_URL: tocsin.url },
    });
    expect(output.match(/"Point"/g)).toHaveLength(5);
    const sources = await tocsin.admin.read('/admin/cap-sources');
    expect(sources.filter(({ mirror }) => mirror?.endsWith('/recipes')).map(({ name }) => name)).toEqual([
      'nws AL',
      'aemet',
      'chmi',
      'dwd',
      'mowas',
      'meteoalarm austria',
    ]);
  });

  test('send names an archive for what it is', async () => {
    const { code, stderr } = await run('send', terminal.save('alerts.zip', zipOf(['<alert/>'])));
    expect([code, stderr]).toEqual([1, expect.stringContaining('is a zip archive')]);
  });
};
