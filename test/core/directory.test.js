const { useTocsin } = require('../support/suite');

const tocsin = useTocsin({ DEFAULT_LANGUAGE: 'es' });
const groups = () => tocsin.admin.read('/admin/groups');

test('the sizes of groups follow people who are added at once, changed and erased', async () => {
  const [ana] = await Promise.all([
    tocsin.consumer({ groups: ['board', 'North'] }),
    ...Array.from({ length: 12 }, () => tocsin.consumer({ groups: ['Board'] })),
  ]);
  expect(await groups()).toEqual([
    { name: 'Board', people: 13 },
    { name: 'North', people: 1 },
  ]);

  await tocsin.admin.ok('PUT', `/consumers/${ana.id}`, { ...ana, groups: ['Board', 'South'] });
  const list = [1, 2].map((number) => ({ addresses: [{ type: 'SMS', value: `+3460000010${number}` }] }));
  await tocsin.admin.ok('POST', '/admin/consumers?country=ES&group=South', list);
  await tocsin.admin.ok('POST', '/admin/consumers?country=ES&group=Tried&dryRun=true', list);
  expect(await groups()).toEqual([
    { name: 'Board', people: 13 },
    { name: 'South', people: 3 },
  ]);

  await tocsin.admin.ok('DELETE', '/admin/consumers');
  expect(await groups()).toEqual([]);
});

test('a person is added with only a phone, which is read by their country and names them', async () => {
  const person = { name: 'Ana Example', addresses: [{ type: 'SMS', value: '600 000 001' }] };
  expect(await tocsin.admin.post('/admin/people', person)).toBeRefused(400, 'countryCode');
  person.countryCode = 'ES';
  expect(await tocsin.admin.post('/admin/people', { ...person, addresses: [] })).toBeRefused(
    400,
    'addresses',
  );
  expect(await tocsin.admin.ok('POST', '/admin/people', person)).toMatchObject({
    username: '+34600000001',
    languageCode: 'SPA',
    addresses: [{ type: 'SMS', value: '+34600000001' }],
  });
  expect(await tocsin.admin.post('/admin/people', person)).toBeRefused(409);
  expect(await tocsin.admin.read('/admin/people/defaults')).toEqual({ languageCode: 'es', timeZone: 'UTC' });
});
