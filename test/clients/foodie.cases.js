const { code, element, point, within } = require('../support/shapes');
const { usernames } = require('../support/suite');

const FLOOD = 'http://www.driver.eu/topic/flood-alert';
const ROOT = '/notification-broker/v1.0';
const iso = (...values) => values.map((value) => ({ type: 'ISO2', value }));

module.exports = (tocsin) => {
  let producer, topic;
  beforeAll(async () => (producer = await tocsin.producer({ id: 'producer:002' })));
  beforeEach(async () => (topic = await tocsin.topic()));

  const notify = (notification) =>
    producer.post(`${ROOT}/producers/notify`, { notification: { topic, ...notification } });
  async function sent(notification) {
    const { status, body } = await notify(notification);
    expect({ status, body }).toMatchObject({ status: 202 });
    await tocsin.settled(body.id);
    return { ...body, stored: await tocsin.admin.read(`/admin/notifications/${body.id}`) };
  }
  const mailOf = (id, { username }) =>
    tocsin.smtp.of(id).find(({ recipients }) => recipients.includes(username));
  const subscribe = async (terms) =>
    tocsin.admin.post(`${ROOT}/consumers/${(await tocsin.consumer()).id}/subscriptions`, { topic, ...terms });

  test("a notification shaped as in Annex B takes the topic's title as its message type", async () => {
    const { titles } = (await tocsin.anonymous.read('/capabilities/topicDescriptors')).find(
      ({ name }) => name === FLOOD,
    );
    const reader = await tocsin.subscriber(FLOOD, within(code('ISO2', 'NL')), { languageCode: 'SPA' });
    const { id, stored } = await sent({
      ...{ topic: FLOOD, producerId: 'producer:002', referenceId: '0' },
      ...{ id: '0123456789abcdef01234567', createdAt: '2016-01-05T15:39:36+0000' },
      infoElements: [
        {
          parameters: [{ name: 'windSpeed', value: 20.0 }],
          resources: [
            { filename: 'map.pdf', url: 'https://example.org/map.pdf', mediaType: 'application/pdf' },
          ],
          areas: [{ ...code('HASC1', 'NL.AS'), geometry: point(6.5, 53) }],
        },
      ],
    });
    expect(stored.messageType).toBe(titles.en);
    const { subject, text, html } = mailOf(id, reader);
    expect(subject).toBe(titles.es);
    expect(text + html).not.toContain(titles.en);
  });

  test('a topic with no title lends its description, as one line of at most 255 characters', async () => {
    topic = await tocsin.topic({ titles: {}, description: `Frost\n${'and ice '.repeat(50)}` });
    expect((await sent({})).stored.messageType).toMatch(/^Frost and ice .{241}$/);
  });

  test('an undeclared parameter is shown and warned of once, and takes no part in matching', async () => {
    const all = await tocsin.subscriber(topic);
    await tocsin.subscriber(topic, {
      restrictions: { expression: 'windSpeed > 14 || messageType == "Hail"' },
    });
    const infoElements = [
      element({ gust: 90, messageType: 'Hail', map: { a: 1 } }),
      element({ gust: 70, windSpeed: 5 }),
    ];
    const { id, warnings, stored } = await sent({ infoElements });

    expect(warnings).toEqual([
      'notification.infoElements[0].parameters[0].name: "gust" is not declared, so no filter can test it. The topic has windSpeed, crop',
      expect.stringContaining('"messageType" is not declared, so it was ignored'),
      expect.stringContaining('"map" is not declared, so it was ignored'),
    ]);
    expect(stored.infoElements[0].parameters).toEqual([{ name: 'gust', value: 90 }]);
    expect(tocsin.smtp.recipientsOf(id)).toEqual(usernames(all));
    expect(mailOf(id, all).text).toContain('gust: 90');
    const twice = [1, 2].map((value) => ({ name: 'gust', value }));
    expect(await notify({ infoElements: [{ parameters: twice }] })).toBeRefused(400, 'given twice');
  });

  test.each(['geocode', 'geocodes'])('a list in `%s` becomes several areas, on both sides', async (field) => {
    const iberian = await tocsin.subscriber(topic, within({ name: 'Iberia', [field]: iso('ES', 'PT') }));
    await tocsin.subscriber(topic, within({ [field]: iso('DE', 'AT') }));
    expect(iberian.subscription.restrictions.areas).toEqual(
      iso('ES', 'PT').map((geocode) => ({ name: 'Iberia', geocode })),
    );
    const { id } = await sent({ infoElements: [{ areas: [{ [field]: iso('FR', 'PT') }] }] });
    expect(tocsin.smtp.recipientsOf(id)).toEqual(usernames(iberian));
  });

  test('a geometry beside several codes is not widened by any of them', async () => {
    const near = await tocsin.subscriber(topic, within(point(-7, 39)));
    const byCode = await tocsin.subscriber(topic, within(code('ISO2', 'PT')));
    await tocsin.subscriber(topic, within(point(-8, 39.5)));
    const { id } = await sent({
      infoElements: [{ areas: [{ geocode: iso('ES', 'PT'), geometry: point(-7, 39) }] }],
    });
    expect(tocsin.smtp.recipientsOf(id)).toEqual(usernames(near, byCode));
  });

  test('each code of a list is checked, and counts against the limit on areas', async () => {
    expect(await subscribe(within({ geocode: iso('ES', 'XX') }))).toBeRefused(
      400,
      'areas[0].geocodes[1].value',
    );
    expect(await subscribe(within({ geocode: ['ES'] }))).toBeRefused(400, 'areas[0].geocodes');
    expect(await subscribe(within({ geocode: [] }))).toBeRefused(400, 'needs a geocode');
    const many = { geocode: iso(...Array(1001).fill('ES')) };
    expect(await subscribe(within(many, many))).toBeRefused(400, 'at most 2000 areas');
  });

  test.each(['XLS', 'xls'])('the report format %s gives an XLSX file', async (value) => {
    const topicFeatures = [
      { name: 'includeReport', value: true },
      { name: 'reportFormat', value },
    ];
    topic = 'http://www.foodie-project.eu/topic/crop-plague-alert';
    const reader = await tocsin.subscriber(topic, { topicFeatures });
    expect(reader.subscription.topicFeatures[1].value).toBe('XLSX');
    const { id } = await sent({ infoElements: [element({ cropType: 'Olive', undeclared: 1 })] });
    const [{ filename, content }] = mailOf(id, reader).attachments;
    expect([filename.split('.').at(-1), content.toString('latin1', 0, 2)]).toEqual(['xlsx', 'PK']);
  });
};
