const PATH = '/admin/drafts';

module.exports = (tocsin) => {
  let topic, author, colleague, stranger, request;
  beforeAll(async () => {
    topic = await tocsin.topic();
    author = await tocsin.operator('sender', { topics: [topic] });
    colleague = await tocsin.operator('sender', { topics: [topic] });
    stranger = await tocsin.operator('sender', { topics: [await tocsin.topic()] });
    request = { notification: { topic, headline: 'Frost' } };
  });

  test("a draft may be unfinished, and is its author's alone, on any device", async () => {
    const { id } = await author.ok('POST', PATH, { request: {} });
    await author.ok('PUT', `${PATH}/${id}`, { request, validForMinutes: 60 });
    const phone = tocsin.as((await tocsin.admin.ok('POST', `/admin/operators/${author.id}/tokens`)).token);
    expect(await phone.read(`${PATH}?saved=false`)).toMatchObject([{ id, request, validForMinutes: 60 }]);
    for (const other of [colleague, tocsin.admin]) {
      expect(await other.read(`${PATH}?saved=false`)).toEqual([]);
      expect(await other.put(`${PATH}/${id}`, { request })).toBeRefused(404);
      expect(await other.delete(`${PATH}/${id}`)).toBeRefused(404);
    }
    await author.ok('DELETE', `${PATH}/${id}`);
    expect(await phone.read(PATH)).toEqual([]);
  });

  test("a saved alert is shared by its topic's senders, and outlives its author's account", async () => {
    const { id } = await author.ok('POST', PATH, { name: 'Frost', request });
    await tocsin.admin.ok('DELETE', `/admin/operators/${author.id}`);
    expect(await colleague.read(`${PATH}?saved=true`)).toMatchObject([{ id, name: 'Frost', request }]);
    expect(await stranger.read(PATH)).toEqual([]);
    expect(await stranger.get(`${PATH}/${id}`)).toBeRefused(404);
    expect(await stranger.post(PATH, { name: 'Mine', request })).toBeRefused(403);
    expect(await colleague.post(PATH, { name: 'FROST', request })).toBeRefused(409, 'FROST');
    expect(await colleague.post(PATH, { name: 'Hail', request: {} })).toBeRefused(
      400,
      'request.notification.topic',
    );
    expect(await colleague.put(`${PATH}/${id}`, { request })).toBeRefused(400, 'name');
  });

  test('past the limit, a further draft is refused', async () => {
    const answers = await Promise.all(Array.from({ length: 21 }, () => stranger.post(PATH, { request: {} })));
    expect(answers.filter(({ status }) => status !== 201).map(({ text }) => text)).toEqual([
      expect.stringContaining('operatorDrafts'),
    ]);
  });
};
