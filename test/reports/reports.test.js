const { parse } = require('csv-parse/sync');
const { strFromU8, unzipSync } = require('fflate');
const { agency, cap } = require('../cap/alerts');
const { element, point } = require('../support/shapes');
const { useTocsin } = require('../support/suite');
const { textsOfPdf } = require('./pdf-text');

const MONTHLY = 'http://www.foodie-project.eu/topic/monthly-report';
const FEATURES = ['includeCap', 'includeReport', 'reportFormat', 'includeJson'];

const tocsin = useTocsin();
const choosing = (features) => ({ topicFeatures: element(features).parameters });
const field = (name, values) => element(values, { name, geometry: point(16, 49) });
const filesOf = ({ username }) => tocsin.smtp.to(username).at(-1).attachments;

/** A copy of the monthly report's topic, with one subscriber for each of the terms. */
async function monthly(...people) {
  const { parameterDescriptors, featureDescriptors, titles } = await tocsin.admin.read(
    `/admin/topics/${encodeURIComponent(MONTHLY)}`,
  );
  const topic = await tocsin.topic({ parameterDescriptors, featureDescriptors, titles });
  return [
    topic,
    ...(await Promise.all(
      people.map(([terms, languageCode = 'en']) => tocsin.subscriber(topic, terms, { languageCode })),
    )),
  ];
}

test('every built-in topic offers the features, after its own', async () => {
  const topics = (await tocsin.anonymous.read('/capabilities/topicDescriptors')).slice(0, 6);
  expect(topics.map(({ featureDescriptors }) => featureDescriptors.map(({ name }) => name))).toEqual([
    FEATURES,
    FEATURES,
    ['messageType', ...FEATURES],
    FEATURES,
    FEATURES,
    FEATURES,
  ]);
});

test("a report holds the person's elements with units, in their language and format", async () => {
  const wet = { restrictions: { expression: 'rainfall > 10' } };
  const [topic, pdf, csv, xlsx, none] = await monthly(
    [wet, 'cs'],
    [{ ...wet, ...choosing({ reportFormat: 'CSV' }) }, 'es'],
    [{ ...wet, ...choosing({ reportFormat: 'XLSX' }) }, 'de'],
    [choosing({ includeReport: false })],
  );
  const infoElements = [
    field('Žďár, "u řeky"', { cropType: 'Viña', rainfall: 41.5, meanTemperature: -2.5 }),
    field('Dry', { rainfall: 1 }),
  ];
  await tocsin.alert(topic, { messageType: 'Leden', infoElements });

  expect(filesOf(none)).toEqual([]);
  expect(filesOf(pdf)).toMatchObject([
    { contentType: 'application/pdf', filename: expect.stringMatching(/^report-[\d-]+\.pdf$/) },
  ]);
  expect(textsOfPdf(filesOf(pdf)[0].content)).toEqual([
    ...['Měsíční přehled: Leden', expect.stringMatching(/^Vydáno/)],
    ...[
      'Oblast',
      'Plodina',
      'Srážky (mm)',
      'Průměrná teplota (°C)',
      'Žďár, "u řeky"',
      'Viña',
      '41,5',
      '-2,5',
    ],
  ]);
  expect(String(filesOf(csv)[0].content)).toBe(
    '\ufeffZona,Cultivo,Precipitación (mm),Temperatura media (°C)\r\n"Žďár, ""u řeky""",Viña,41.5,-2.5\r\n',
  );
  const parts = unzipSync(filesOf(xlsx)[0].content);
  expect(strFromU8(parts['xl/sharedStrings.xml'])).toMatch(/Niederschlag \(mm\).*Žďár(?!.*Dry)/);
  expect(strFromU8(parts['xl/worksheets/sheet1.xml'])).toMatch(/<c r="D2"(?![^>]*t="s")[^>]*><v>-2.5</);
});

test('text never becomes a formula', async () => {
  const [topic, csv, xlsx] = await monthly(
    [choosing({ reportFormat: 'CSV' })],
    [choosing({ reportFormat: 'XLSX' })],
  );
  const texts = ['=1+1', '+1', '-1+2', '@SUM(A1)', ' =1', 'a;=1', '\t=1', 'a-b\x01'];
  await tocsin.alert(topic, { infoElements: texts.map((cropType) => element({ cropType })) });
  expect(parse(filesOf(csv)[0].content, { bom: true }).flat()).toEqual([
    'Crop',
    "'=1+1",
    "'+1",
    "'-1+2",
    "'@SUM(A1)",
    "' =1",
    "a;'=1",
    "\t'=1",
    'a-b\x01',
  ]);
  const parts = unzipSync(filesOf(xlsx)[0].content);
  const sheet = strFromU8(parts['xl/worksheets/sheet1.xml']);
  expect([sheet.match(/<c [^>]*t="s"/g).length, sheet.includes('<f')]).toEqual([texts.length + 1, false]);
  expect(strFromU8(parts['xl/sharedStrings.xml'])).toMatch(/>=1\+1<[^]*>a-b </);
});

test('a long table and a long text run on over pages, and lose nothing', async () => {
  const [topic, reader] = await monthly([{}]);
  const names = Array.from({ length: 80 }, (_, index) => `Field ${index}`);
  await tocsin.alert(topic, { infoElements: names.map((name) => field(name, { rainfall: 1 })) });
  const table = textsOfPdf(filesOf(reader)[0].content);
  expect(table.filter((text) => /^Field/.test(text))).toEqual(names);
  expect(table.filter((text) => text === 'Rainfall (mm)')).toHaveLength(3);

  await tocsin.alert(topic, { infoElements: [{ payload: { textMessage: names.join('\n') } }] });
  expect(
    textsOfPdf(filesOf(reader)[0].content)
      .filter((text) => /^Field/.test(text))
      .map((text) => text.trim()),
  ).toEqual(names);
});

test('a producer is told of letters that a PDF cannot show', async () => {
  const [topic] = await monthly([{}, 'cs'], [choosing({ reportFormat: 'CSV' }), 'de']);
  const warningsOf = async (name) => {
    const id = await tocsin.alert(topic, { infoElements: [field(name, { rainfall: 1 })] });
    return (await tocsin.admin.read(`/admin/notifications/${id}`)).warnings;
  };
  expect(await warningsOf('Žďár')).toBeUndefined();
  expect(await warningsOf('北の畑')).toEqual([expect.stringContaining('A PDF report to readers of Czech')]);
});

test('includeJson attaches each their own notification, and includeCap what matched', async () => {
  const terms = {
    ...choosing({ includeJson: true, includeCap: true, includeReport: false }),
    restrictions: { expression: 'rainfall > 10' },
  };
  const [topic, ...people] = await monthly([terms], [terms]);
  const id = await tocsin.alert(topic, {
    infoElements: [field('Dry', { rainfall: 1 }), field('Wet', { rainfall: 20 })],
  });
  for (const person of people) {
    const [xml, json] = filesOf(person);
    const [delivery] = await tocsin.admin.read(`/consumers/${person.id}/notifications`);
    expect(JSON.parse(json.content)).toMatchObject({
      id: delivery.id,
      notificationId: id,
      address: { value: person.username },
      matchedInfoElements: [1],
    });
    expect([xml.contentType, String(xml.content).match(/(?<=<areaDesc>)\w+/g)]).toEqual([
      'application/cap+xml',
      ['Wet'],
    ]);
  }
});

test("an agency's alert is attached whole, and a cancellation has no report", async () => {
  const [topic, reader] = await monthly([choosing({ includeCap: true })]);
  const { issue, exported, producer } = await agency(tocsin, topic);
  const answer = await issue(cap());
  expect(filesOf(reader).map(({ contentType }) => contentType)).toEqual([
    'application/pdf',
    'application/cap+xml',
  ]);
  expect(String(filesOf(reader)[1].content)).toBe(await exported(answer));
  const path = `/producers/${producer.id}/notifications/${answer.id}/followups`;
  await tocsin.settled((await producer.ok('POST', path, { kind: 'cancel', message: 'Over.' })).id);
  expect(filesOf(reader).map(({ content }) => String(content))).toEqual([
    expect.stringMatching(/Cancel<[^]*<references>duty@example.org,alert-/),
  ]);
});
