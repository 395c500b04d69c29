const { eventually } = require('../support/eventually');
const { useTocsin } = require('../support/suite');
const { cap, info } = require('./alerts');
const { sourcesAt, useFeedServer } = require('./feed-server');
const { rss } = require('./feeds');

const OPERATOR = 'duty@example.org';
const tocsin = useTocsin({
  OUTBOUND_ALLOW: '127.0.0.1/32',
  OPERATOR_EMAIL: OPERATOR,
  SOURCE_ALARM_AFTER: '200ms',
});
const site = useFeedServer();
const { register, firstPoll, pollAgain } = sourcesAt(tocsin, site);

const mailsOf = ({ name }) => tocsin.smtp.to(OPERATOR).filter(({ subject }) => subject.includes(`${name} `));
const mailed = (source, count) => eventually(() => mailsOf(source).length >= count && mailsOf(source));
const news = (source) => mailsOf(source).map(({ subject }) => subject.split(`${source.name} `)[1]);

test('with two workers, the operator gets one mail for each change', async () => {
  const worker = await tocsin.sibling({ ROLE: 'worker' });
  try {
    site.pages['/feed'] = rss('/one');
    const source = await firstPoll('/feed?key=open-sesame');
    expect(source).toMatchObject({ health: 'failing', warnings: [] });
    const [{ text }] = await mailed(source, 1);
    expect(text).toContain('None of its entries can be read. The server answered 404.');
    expect(text).not.toContain('open-sesame');
    await pollAgain(source);

    Object.assign(site.pages, { '/feed': rss('/one', '/two'), '/one': cap().xml });
    await pollAgain(source);
    await mailed(source, 2);
    site.pages['/two'] = cap().xml;
    await pollAgain(source);
    await mailed(source, 3);
    await pollAgain(source);
    expect(news(source)).toEqual(['is down', 'works only in part', 'works again']);
  } finally {
    await worker.stop();
  }
});

test('a source whose poll hangs is stale', async () => {
  const open = [];
  site.pages['/hangs'] = (response) => open.push(response);
  const source = await register('/hangs', { intervalSeconds: 1 });
  expect((await mailed(source, 1))[0].text).toContain('no poll has finished');
  expect(await tocsin.admin.read(`/admin/cap-sources/${source.id}`)).toMatchObject({ health: 'stale' });
});

test('each source has its metrics, with the alerts that could not be placed', async () => {
  const area = { areaDesc: 'Valley', geocode: { valueName: 'VALLEY', value: '7' } };
  site.pages['/coded'] = cap({ info: info({ area }) }).xml;
  const source = await firstPoll('/coded');
  expect(source).toMatchObject({
    health: 'degraded',
    unplaced: 1,
    explanation: expect.stringContaining('no shape'),
  });
  const labels = `source="${source.name}",id="${source.id}"`;
  expect((await tocsin.admin.read('/metrics')).split('\n')).toEqual(
    expect.arrayContaining([
      `tocsin_source_last_success_timestamp_seconds{${labels}} ${Date.parse(source.lastSuccessAt) / 1000}`,
      `tocsin_source_failures{${labels}} 0`,
      `tocsin_source_alerts_total{${labels}} 1`,
      `tocsin_source_unplaced_alerts{${labels}} 1`,
      `tocsin_source_health{${labels},health="degraded"} 1`,
    ]),
  );
});
