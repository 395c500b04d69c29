const { encode } = require('iconv-lite');
const { code, element, point, rectangle, within } = require('../support/shapes');
const { useTocsin } = require('../support/suite');

const tocsin = useTocsin();
const TOPIC = 'http://www.driver.eu/topic/flood-alert';
const HEADER = 'email,category,country,language';
const send = (body, query = '', headers = {}) => tocsin.admin.post(`/admin/consumers${query}`, body, headers);

function person(name, fields) {
  const username = `${name}@example.org`;
  const addresses = [{ type: 'EMAIL', value: username }];
  return { username, category: 'Farmer', countryCode: 'ES', languageCode: 'es', addresses, ...fields };
}

async function stored(name) {
  const [consumer] = await tocsin.admin.read(`/consumers?username=${name}@example.org`);
  return (
    consumer && {
      ...consumer,
      subscriptions: await tocsin.admin.read(`/consumers/${consumer.id}/subscriptions`),
    }
  );
}

beforeEach(() => tocsin.admin.ok('DELETE', '/admin/consumers'));

test.each([
  ['an array', (rows) => JSON.stringify(rows, null, 2)],
  ['NDJSON', (rows) => rows.map((row) => JSON.stringify(row)).join('\r\n')],
])('%s saves its good rows and names its bad ones', async (_, write) => {
  await tocsin.consumer({ username: 'known@example.org' });
  const { body } = await send(
    write([
      person('new', { subscriptions: [{ topic: TOPIC, ...within(point(1, 1)) }] }),
      person('half', { subscriptions: [{ topic: TOPIC, restrictions: { expression: 'rain > 1' } }] }),
      person('known', { category: 'Adviser' }),
      person('new'),
      null,
    ]),
  );
  expect(body).toMatchObject({
    created: 1,
    updated: 1,
    errors: [
      { row: 2, detail: expect.stringContaining('subscriptions[0].restrictions.expression') },
      { row: 4, detail: expect.stringContaining('row 1') },
      { row: 5 },
    ],
  });
  expect(await stored('half')).toBeUndefined();
  expect((await stored('known')).category).toBe('Adviser');
  const id = await tocsin.alert(TOPIC, { infoElements: [element({}, rectangle(0, 0, 2, 2))] });
  expect(tocsin.smtp.recipientsOf(id)).toEqual(['new@example.org']);
});

describe('CSV', () => {
  const table = [
    [
      'E-mail',
      'Category',
      'Country',
      'language_code',
      'Phone',
      'Topic',
      'Expression',
      'Lat',
      'Lon',
      'Features',
    ],
    [
      'a@example.org',
      'Agrónomo',
      'ES',
      'SPA',
      '600 000 001',
      TOPIC,
      'windSpeed > 14',
      '39.5',
      '-0.4',
      'includeCap=true',
    ],
  ];
  const write = (delimiter, end = '\n') => table.map((row) => row.join(delimiter)).join(end) + end;

  test.each([
    ['plain', write(',')],
    ['with a BOM and CRLF', `\ufeff${write(',', '\r\n')}`],
    ['as UTF-16 with tabs', encode(write('\t'), 'utf-16')],
    ['in a Windows code page', encode(write(','), 'windows-1252')],
    ['with semicolons and decimal commas', write(';').replace('39.5;-0.4', '39,5;-0,4')],
    ['under a title, with empty rows', `Growers, 2030;;\n;;\n${write(';')};;;\n\n`],
    ['with an exponent', write(',').replace('39.5', '3.95E+01')],
    ['with a sep= line', `sep=;\n${write(';')}`],
    ['with every cell quoted', table.map((row) => `"${row.join('","')}"`).join('\n')],
  ])('%s gives the same consumer', async (_, file) => {
    expect((await send(file)).body).toMatchObject({ created: 1, errors: [] });
    expect(await stored('a')).toMatchObject({
      category: 'Agrónomo',
      languageCode: 'SPA',
      addresses: [{ value: 'a@example.org' }, { type: 'SMS', value: '+34600000001' }],
      subscriptions: [
        {
          restrictions: { expression: 'windSpeed > 14', areas: [{ geometry: point(-0.4, 39.5) }] },
          topicFeatures: [{ name: 'includeCap', value: true }],
        },
      ],
    });
  });

  test('joins the rows of one person, and leaves out whole one whose rows disagree', async () => {
    const rows = [
      `${HEADER},topic,geocodeType,geocode`,
      `a@example.org,Farmer,ES,es,${TOPIC},ISO2,ES`,
      `b@example.org,Farmer,ES,es,${TOPIC},ISO2,ES`,
      `a@example.org,,,,${TOPIC},HASC1,FR.AQ`,
      `b@example.org,Farmer,ES,es,${TOPIC},,`,
    ];
    expect((await send(rows.join('\n'))).body).toMatchObject({
      created: 1,
      errors: [{ row: 5, detail: expect.stringContaining('only in their area') }],
      warnings: [expect.stringMatching(/^Row 4: .*FR\.AQ has no registered shape/)],
    });
    expect((await stored('a')).subscriptions[0].restrictions.areas).toEqual([
      code('ISO2', 'ES'),
      code('HASC1', 'FR.AQ'),
    ]);
    expect(await stored('b')).toBeUndefined();
  });

  test('in a code page that cannot be told is refused until it is named', async () => {
    const file = encode(`${HEADER}\na@example.org,Zemědělec,US,en`, 'windows-1250');
    expect(await send(file)).toBeRefused(400, 'line 2 depends on the code page');
    await send(file, '', { 'Content-Type': 'text/csv; charset=windows-1250' });
    expect((await stored('a')).category).toBe('Zemědělec');
  });

  test('with an unknown column is warned of until that is ignored or mapped', async () => {
    const file = `${HEADER},"Plot, keeper"\na@example.org,Farmer,ES,es,Ana`;
    expect((await send(file)).body).toMatchObject({
      warnings: [expect.stringContaining('Plot, keeper')],
      columns: { email: 'email', 'Plot, keeper': null },
    });
    expect((await send(`${HEADER},Paid\na@example.org,,,,yes`, '?ignoreColumns=paid')).body.warnings).toEqual(
      [],
    );
    expect((await send(file, '?column=Plot, keeper:name')).body.warnings).toEqual([]);
    expect((await stored('a')).name).toBe('Ana');
  });

  test('has every fault named at once, by row and heading', async () => {
    const rows = [
      'Correo;País;Idioma;Móvil;Latitud;Longitud;Filter',
      'a@example.org;Spian;Castellanish;+34 6;95;;rain > 1',
      'b@example.org;ES;es;;39;-0,4;',
      'c at example.org;ES;es;;;;',
    ];
    const { body } = await send(rows.join('\n'), `?topic=${TOPIC}`);
    expect(body).toMatchObject({ created: 1, refused: 2, errors: [{ row: 2 }, { row: 4 }] });
    for (const heading of ['País', 'Idioma', 'Móvil', 'Latitud', 'Longitud', 'Filter'])
      expect(body.errors[0].detail).toContain(`${heading}: `);
    expect(body.errors[1].detail).toMatch(/^Correo: "c at example.org" is not/);
  });

  test('warns of a point abroad, a missing area and a landline', async () => {
    const rows = [
      'email,mobile,lat,lon',
      'a@example.org,,-0.4,39.5',
      'b@example.org,,,',
      'c@example.org,961234567,39.5,-0.4',
    ];
    const { body } = await send(rows.join('\n'), `?topic=${TOPIC}&country=Spain`);
    expect(body.created).toBe(3);
    expect(body.warnings.sort()).toEqual([
      expect.stringMatching(/^Row 2: .*outside this person's country.*swapped/),
      expect.stringMatching(/^Row 3: .*alerts from everywhere/),
      expect.stringMatching(/^Row 4: .*landline/),
    ]);
  });

  test('needs only an address, and takes the rest from the query and the settings', async () => {
    const file = 'email,mobile\na@example.org,\n,600 000 002';
    expect((await send(file)).body.errors).toMatchObject([
      { row: 2, detail: expect.stringContaining('DEFAULT_COUNTRY') },
      { row: 3, detail: expect.stringContaining('mobile: ') },
    ]);
    expect((await send(file, '?country=ES&group=Citrus')).body).toMatchObject({ created: 2 });
    const defaults = {
      category: 'Member',
      countryCode: 'ESP',
      languageCode: 'ENG',
      timeZone: 'UTC',
      groups: ['Citrus'],
    };
    expect(await tocsin.admin.read('/admin/consumers')).toMatchObject([
      { ...defaults, username: '+34600000002', addresses: [{ type: 'SMS', value: '+34600000002' }] },
      { ...defaults, username: 'a@example.org' },
    ]);
  });

  test('leaves alone what it has no column for', async () => {
    const addresses = [...person('a').addresses, { type: 'SMS', value: '+34600000001' }];
    await tocsin.consumer(person('a', { addresses, timeZone: 'Europe/Madrid' }));
    await send(`${HEADER}\na@example.org,Adviser,ES,es`);
    expect(await stored('a')).toMatchObject({ category: 'Adviser', addresses, timeZone: 'Europe/Madrid' });
  });
});

test.each([
  [
    'an array that breaks off',
    JSON.stringify([person('a'), person('b')]).slice(0, -30),
    400,
    'not valid JSON',
  ],
  ['an unclosed quote', `${HEADER}\na@example.org,Farmer,ES,es\nb@example.org,"Farmer`, 400, 'line 3'],
  ['an empty file', '', 400, 'empty'],
])('%s is refused, and nothing is saved', async (_, file, status, cause) => {
  expect(await send(file)).toBeRefused(status, cause);
  expect(await tocsin.admin.read('/admin/consumers')).toEqual([]);
});

test.each([
  ['dry_run=true', 'dry_run'],
  ['dryRun=yes', 'dryRun'],
  ['country=Atlantis', 'country'],
  ['timeZone=Mars', 'timeZone'],
  ['topic=frost', 'topic'],
  ['force=true', 'force'],
])('?%s is refused, and nothing is saved', async (query, field) => {
  expect(await send(`${HEADER}\na@example.org,Farmer,ES,es`, `?${query}`)).toBeRefused(400, field);
  expect(await tocsin.admin.read('/admin/consumers')).toEqual([]);
});

test('an import never undoes an unsubscribe or enables a disabled address', async () => {
  const file = ['paused', 'left'].map((name) =>
    person(name, { subscriptions: [{ topic: TOPIC, enabled: true }] }),
  );
  await send(file);
  const [paused, left] = [await stored('paused'), await stored('left')];
  await tocsin.admin.ok('PUT', `/subscriptions/${paused.subscriptions[0].id}/enabled=false`);
  await tocsin.admin.ok('DELETE', `/consumers/${left.id}/subscriptions`);
  await tocsin.admin.ok('PUT', `/consumers/${left.id}/addresses`, [{ ...left.addresses[0], enabled: false }]);

  expect((await send(file)).body).toMatchObject({ updated: 2, errors: [] });

  expect(await stored('paused')).toMatchObject({ subscriptions: [{ enabled: false }] });
  expect(await stored('left')).toMatchObject({
    subscriptions: [{ enabled: false }],
    addresses: [{ enabled: false }],
  });
});

test('a file of many batches is saved whole', async () => {
  const rows = Array.from(
    { length: 5000 },
    (_, n) => `p${n}@example.org,Farmer,ES,es,${TOPIC},${n / 1000},0`,
  );
  expect((await send([`${HEADER},topic,lat,lon`, ...rows].join('\n'))).body).toMatchObject({ created: 5000 });
  const notification = {
    topic: TOPIC,
    messageType: 'Flood',
    infoElements: [element({}, rectangle(-1, 0, 1, 4.4995))],
  };
  expect((await tocsin.admin.ok('POST', '/producers/any/audience', { notification })).matched).toBe(4500);
});

test('progress comes in lines to a caller who asks for NDJSON, and the result last', async () => {
  const rows = Array.from({ length: 3000 }, (_, index) => `progress-${index}@example.org,Farmer,ES,es`);
  const file = ['email,category,country,language', ...rows].join('\n');
  const { text } = await tocsin.admin.post('/admin/consumers', file, { Accept: 'application/x-ndjson' });
  const lines = text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines[0].rows).toBeLessThan(3000);
  expect(lines.slice(-2)).toMatchObject([{ rows: 3000, of: 3000 }, { created: 3000 }]);
});
