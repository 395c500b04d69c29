const { parse } = require('csv-parse/sync');
const fc = require('fast-check');
const { encode } = require('iconv-lite');
const { csvRows } = require('../../dist/src/imports/sheets/csv-parser');
const { FALLBACK_HEADINGS, HEADINGS } = require('../../dist/src/imports/sheets/dictionary');
const { meaningOf } = require('../../dist/src/imports/sheets/headings');
const { booleanNamed, countryNamed, languageNamed } = require('../../dist/src/imports/sheets/values');
const { listed } = require('../../dist/src/imports/sheets/words');
const { csvLine } = require('../../dist/src/platform/text/csv');
const { readSheet } = require('../support/sheets');

const EVA = 'eva@example.org';
const JAN = 'jan@example.org';
const lines = (...rows) => rows.join('\n');

/** The row of a file that has these cells under these headings, and an address unless they give one. */
async function rowOf(cells, options) {
  const all = Object.keys(cells).some((heading) => /mail/i.test(heading)) ? cells : { email: EVA, ...cells };
  const { rows } = await readSheet(csvLine(Object.keys(all)) + csvLine(Object.values(all)), options);
  return rows[0];
}
const cellsOf = async (cells, options) => (await rowOf(cells, options)).cells;

describe('headings', () => {
  test('in the dictionary each have one meaning', () => {
    for (const headings of [...Object.values(HEADINGS), FALLBACK_HEADINGS]) {
      for (const [role, words] of Object.entries(headings))
        for (const word of listed(words)) expect([word, meaningOf(word).role]).toEqual([word, role]);
    }
  });

  test.each([
    'First name,Surname,E-mail *,Mobile (optional),Country,Lat,Lng,Tags',
    'NOMBRE,APELLIDOS,CORREO ELECTRONICO,Teléfono móvil,PAIS,Latitud,Longitud,Grupos',
    'Vorname,Name,E-Mail-Adresse,Handy-Nr.,Land,Breitengrad,Laengengrad,Gruppe',
    'Jméno,Prijmeni,E-mailová adresa,Mobil,Stát,Zem. šířka,Zem. délka,Skupina',
    'first_name,last_name,emailAddress,phone,countryCode,latitude,lon,groups',
  ])('%s', async (headings) => {
    const { people, warnings } = await readSheet(
      lines(headings, `Eva,Sol,${EVA},600000001,ES,39.5,-1,Olives`),
    );
    expect(warnings).toEqual([]);
    expect(people).toEqual([
      {
        ...{ name: 'Eva Sol', email: EVA, sms: '600000001', countryCode: 'ES' },
        ...{ latitude: '39.5', longitude: '-1', groups: 'Olives' },
      },
    ]);
  });

  test('that are unknown are ignored and named', async () => {
    const sheet = await readSheet(lines('Correo,Vorname,County,Altitude,Trabajador', `${EVA},Eva,a,1,b`));
    expect(sheet.columns).toEqual({
      Correo: 'email',
      Vorname: 'firstName',
      County: null,
      Altitude: null,
      Trabajador: null,
    });
    expect(sheet.warnings).toEqual([expect.stringContaining('"County", "Altitude", "Trabajador"')]);
    expect(['email', 'name', 'topic'].map(sheet.headingOf)).toEqual(['Correo', 'Vorname', 'topic']);
  });

  test('that are misspelt or may record an opt-out refuse the file, all at once', async () => {
    const doubtful = [
      'expresion',
      'Lattitude',
      'tpoic',
      'DoNotCall',
      'Werbewiderspruch',
      'Souhlas',
      'Motivo baja',
    ];
    const file = `email,Paid,${doubtful}`;
    const { errors } = await readSheet(file).catch((problem) => problem);
    expect(errors.map(({ detail }) => detail)).toEqual(
      doubtful.map((one) => expect.stringContaining(`column=${one}:`)),
    );
    expect((await readSheet(file, { ignoreColumns: doubtful.map((one) => one.toUpperCase()) })).rows).toEqual(
      [],
    );
  });

  test('are mapped by the caller, whose word counts above the dictionary', async () => {
    const mapping = [
      'Contact: main:EMAIL',
      'Parcel:Grupo',
      'email:ignore',
      'Origin:country',
      'Nick:firstName',
    ];
    const cells = {
      'Contact: main': JAN,
      email: EVA,
      Parcel: 'North',
      Country: 'CZ',
      Origin: 'ES',
      Nick: 'Jan',
    };
    expect(await cellsOf(cells, { mapping })).toEqual({
      email: JAN,
      groups: 'North',
      countryCode: 'ES',
      name: 'Jan',
    });
  });

  test.each([
    ['email,Notes', ['Notes:colour'], 'must be HEADING:FIELD'],
    ['email,Notes', ['Nots:groups'], 'the file has no column "Nots"'],
    ['email,filter,expression', [], 'two columns mean expression'],
    [lines('Socio,Contacto', `Eva,${EVA}`), [], 'column=Contacto:email'],
    [lines(`Eva,${EVA}`, `Jan,${JAN}`), [], 'Put headings'],
    [`${EVA} ${JAN}`, [], 'Put headings'],
    [`email${',a'.repeat(1000)}`, [], 'importColumns'],
    [' \n,,\n', [], 'empty'],
  ])('file %# is refused', async (file, mapping, cause) => {
    await expect(readSheet(file, { mapping })).rejects.toThrow(cause);
  });

  test('may be missing from a bare list of addresses', async () => {
    expect((await readSheet(lines(EVA, '', `Jan <${JAN}>`))).rows).toEqual([
      { row: 1, cells: { email: EVA } },
      { row: 3, cells: { email: JAN, name: 'Jan' } },
    ]);
    expect((await readSheet('+34 600 000 001')).people).toEqual([{ sms: '+34 600 000 001' }]);
  });
});

describe('exports', () => {
  test("Mailchimp's guesses are no area or country, and its unsubscribes count", async () => {
    const guesses = {
      LATITUDE: '40.4',
      LONGITUDE: '-3.7',
      CC: 'FR',
      LEID: '7',
      OPTIN_TIME: '2030-01-02 10:00:00',
    };
    const cells = {
      ...guesses,
      TAGS: '"Oil, olive","North"',
      UNSUB_TIME: '2030-02-03 10:00:00',
      UNSUB_REASON: 'SPAM',
    };
    expect(await cellsOf(cells)).toEqual({ email: EVA, groups: 'Oil, olive\nNorth', status: 'unsubscribed' });
  });

  test("Google's labels say what a number is", async () => {
    const phones = (...pairs) =>
      Object.fromEntries(
        pairs.flatMap(([label, value], n) => [
          [`Phone ${n + 1} - Type`, label],
          [`Phone ${n + 1} - Value`, value],
        ]),
      );
    const person = { Name: 'Eva M. Sol', 'Given Name': 'Eva', 'Family Name': 'Sol' };
    const all = phones(
      ['Home', '910000001'],
      ['Mobile', '600000001 ::: 600000002'],
      ['Work Fax', '910000002'],
    );
    const groups = { 'Group Membership': '* My Contacts ::: Oil, olive ::: * family ::: * starred' };
    expect(await cellsOf({ ...person, ...all, ...groups })).toEqual({
      ...{ name: 'Eva M. Sol', email: EVA, groups: 'Oil, olive\nfamily' },
      ...{ sms: '600000001\n600000002', fax: '910000002' },
    });
    expect((await cellsOf(phones(['Home', '600000003']))).sms).toBe('600000003');
  });

  test("Outlook's other phones are left out with a warning, and its other columns without one", async () => {
    const { people, warnings } = await readSheet(
      lines(
        'E-mail Address,E-mail 2 Address,Home Phone,Business Phone,Mobile Phone,Home Country/Region,Business Country/Region,User 1,E-mail 2 Type',
        `${EVA},${JAN},910000001,,600000001,,Spain,x,SMTP`,
      ),
    );
    expect(people).toEqual([{ email: `${EVA}\n${JAN}`, sms: '600000001', countryCode: 'Spain' }]);
    expect(warnings).toEqual([expect.stringContaining('column=Home Phone:sms')]);
  });

  test("Outlook's categories are groups in Czech too", async () => {
    const cells = {
      'E-mailová adresa': EVA,
      'Typ e-mailu': 'SMTP',
      'Země (zam.)': 'Vysočina',
      Kategorie: 'Chmel;Víno',
    };
    expect(await cellsOf(cells)).toEqual({ email: EVA, groups: 'Chmel\nVíno' });
  });

  test.each([
    [
      'Thunderbird',
      'First Name,Last Name,Display Name,Nickname,Primary Email,Secondary Email,Screen Name,Work Phone,Home Phone,' +
        'Fax Number,Pager Number,Mobile Number,Home Address,Home Address 2,Home City,Home County,Home Post Code,' +
        'Home Country,Work State,Work ZipCode,Work Country,Job Title,Organisation,Web Page 1,Birth Year,Custom 1,Notes',
      `Eva,Sol,Eva Sol,,${EVA},,,,,,,34600000001`,
    ],
    [
      'Brevo',
      'CONTACT ID;EMAIL;LASTNAME;FIRSTNAME;SMS;DOUBLE_OPT-IN;OPT_IN;LANDLINE_NUMBER;EXT_ID;CONTACT_TIMEZONE;' +
        'JOB_TITLE;LINKEDIN;EMAIL_BLACKLISTED;ADDED_TIME;MODIFIED_TIME',
      `7;${EVA};Sol;Eva;34600000001;;;;;;;;;18-06-2024;18-06-2024`,
    ],
  ])("%s's headings are read without a warning", async (_, headings, row) => {
    const { people, warnings } = await readSheet(lines(headings, row));
    expect(people).toEqual([{ name: 'Eva Sol', email: EVA, sms: '34600000001' }]);
    expect(warnings).toEqual([]);
  });

  test("Everbridge's numbers have their own countries, and each location counts", async () => {
    const phones = {
      'SMS 1': '601000001',
      'SMS 1 Country': 'CZ',
      'SMS 2': '600000001',
      'SMS 2 Country': '+34',
    };
    const places = { 'Latitude 1': '39.5', 'Longitude 1': '-1', 'Latitude 2': '40,5', 'Longitude 2': '-2' };
    expect(await cellsOf({ ...phones, ...places })).toEqual({
      ...{ email: EVA, sms: '+420601000001\n+34600000001', latitude: '39.5', longitude: '-1' },
      geometry: '{"type":"MultiPoint","coordinates":[[-2,40.5]]}',
    });
    expect((await rowOf({ 'SMS 1': '601', 'SMS 1 Country': 'CZ' })).faults).toEqual([
      expect.stringMatching(/^SMS 1: .*too few digits/),
    ]);
  });
});

describe('cells', () => {
  test.each([
    ['active', ['31/12/9999', '12/31/2099', '1. 2. 2099', '2099-02-03', '20990203', '3 Feb 2099', '69000']],
    ['unsubscribed', ['31/12/2020', '1.2.20', '2020-02-03 10:00:00', '20200203', '3 Feb 2020', '44000,5']],
  ])('a person is %s with the leaving dates %j', async (status, dates) => {
    for (const date of dates)
      expect([date, (await cellsOf({ 'Fecha de baja': date })).status]).toEqual([date, status]);
  });

  test.each(['passiv', 'Ehrenmitglied', 'čestný člen'])('a member who is %s is told', async (Status) => {
    expect((await cellsOf({ Status })).status).toBe('active');
  });

  test.each([
    ['email', `${EVA}; ${JAN}`, [EVA, JAN]],
    ['email', `${EVA} / ${JAN}`, [EVA, JAN]],
    ['email', `${EVA}\n${JAN}`, [EVA, JAN]],
    ['email', `"Sol, Eva" <${EVA}>, mailto:${JAN}`, [EVA, JAN]],
    ['email', `broken; Jan <${JAN}>`, ['broken', JAN]],
    ['email', 'a|b@example.org', ['a|b@example.org']],
    ['email', `${EVA}|a|b@example.org | -|${JAN}`, [EVA, 'a|b@example.org', JAN]],
    ['email', 'keine E-Mail', undefined],
    ['email', `eva at example.org`, ['eva at example.org']],
    ['sms', '600 000 001, 600 000 002', ['600 000 001', '600 000 002']],
    ['sms', '600000001 / 600000002', ['600000001', '600000002']],
    ['sms', '0151/00000001', ['0151/00000001']],
    ['sms', '6,12345678E+08', ['6,12345678E+08']],
    ['sms', '600000001,0', ['600000001,0']],
    ['sms', '="0600000001"', ['0600000001']],
    ['sms', 'n/a', undefined],
    ['sms', 'no tiene', undefined],
    ['groups', 'North, South|East', ['North', 'South', 'East']],
    ['groups', '"Oil; ""virgin"""; "-"; 3" pipe', ['Oil; "virgin"', '-', '3" pipe']],
    ['country', 'NA', ['NA']],
  ])('%s %j', async (heading, cell, items) => {
    const cells = await cellsOf({ username: 'eva', [heading]: cell });
    expect(cells[heading === 'country' ? 'countryCode' : heading]?.split('\n')).toEqual(items);
  });

  test.each([
    [{ Nombre: 'Eva', 'Apellido 1': 'Sol', 'Apellido 2': 'Mar' }, 'Eva Sol Mar'],
    [{ Name: 'Eva Sol', 'Last name': 'Sol' }, 'Eva Sol'],
    [{ 'Last name': 'Null', 'Middle name': 'M.', 'First name': 'Eva' }, 'Eva M. Null'],
    [{ Name: '=1+1' }, '=1+1'],
    [{ Name: "'=1+1" }, "'=1+1"],
    [{ Name: '-' }, '-'],
  ])('%j is named %s', async (cells, name) => {
    expect((await cellsOf(cells)).name).toBe(name);
  });

  test('come back as an export wrote them', async () => {
    const cells = {
      sms: '+34600000001;+34600000002',
      longitude: '-0.38',
      latitude: '39',
      groups: '@home;-x',
    };
    expect(await cellsOf(cells)).toEqual({
      ...cells,
      email: EVA,
      sms: '+34600000001\n+34600000002',
      groups: '@home\n-x',
    });
  });

  test.each([
    [{ Status: 'Blocklisted' }, 'unsubscribed'],
    [{ Estado: 'BAJA' }, 'inactive'],
    [{ Stav: 'neaktivní' }, 'inactive'],
    [{ Aktiv: 'nein' }, 'inactive'],
    [{ Subscribed: 'no' }, 'unsubscribed'],
    [{ 'Do not contact': 'x', Status: 'active' }, 'unsubscribed'],
    [{ 'Do not contact': 'no' }, 'active'],
    [{ 'Fecha de baja': '3/2/2020' }, 'unsubscribed'],
    [{ 'Opt-out': '3 Feb 2030' }, 'unsubscribed'],
    [{ 'Opt-out': '47517' }, 'unsubscribed'],
    [{ 'Opt-out': '' }, undefined],
  ])('%j is %s', async (cells, status) => {
    expect(await rowOf(cells)).toEqual({ row: 2, cells: { email: EVA, status } });
  });

  test('yes and no count only where the heading tells which way round they are meant', async () => {
    const read = (heading, field) => rowOf({ [heading]: 'yes' }, { mapping: [`${heading}:${field}`] });
    expect((await read('Do not call', 'unsubscribed')).cells.status).toBe('unsubscribed');
    expect((await read('Do not contact', 'status')).cells.status).toBe('unsubscribed');
    expect((await read('Do not call', 'status')).faults).toEqual([
      expect.stringMatching(/^Do not call: "yes"/),
    ]);
  });

  test('that cannot be read are faults of their row, under their heading', async () => {
    expect((await rowOf({ Estado: 'quizás', Nombre: '#REF!', Grupo: 'a\0' })).faults.sort()).toEqual([
      expect.stringMatching(/^Estado: "quizás" is not understood/),
      expect.stringMatching(/^Grupo: .*NUL/),
      expect.stringMatching(/^Nombre: .*formula/),
    ]);
  });

  test('beyond the headings are a fault, and under a blank one a warning', async () => {
    const { rows, warnings } = await readSheet(lines(',email,name', `1,${EVA},Sol, Eva`, `2,${JAN},Jan`));
    expect(rows.map(({ faults }) => faults)).toEqual([[expect.stringContaining('Column D')], undefined]);
    expect(warnings).toEqual([expect.stringContaining('A3')]);
  });
});

describe('CSV', () => {
  test.each([',', ';', '\t', '|'])(
    'with %j is read under titles and across repeated headings',
    async (delimiter) => {
      const page = ['Members, by name; 2030', '', `name${delimiter}email`];
      const file = [
        `sep=${delimiter}`,
        ...page,
        `Eva${delimiter}${EVA}`,
        ...page,
        `Jan${delimiter}${JAN}`,
      ].join('\r');
      expect((await readSheet(file)).rows).toEqual([
        { row: 4, cells: { name: 'Eva', email: EVA } },
        { row: 8, cells: { name: 'Jan', email: JAN } },
      ]);
    },
  );

  test('has its row of totals left out, with a warning', async () => {
    const { people, warnings } = await readSheet(
      lines('name,email,sms', `Total,${EVA}`, 'Total:,,600000003'),
    );
    expect(people).toEqual([{ name: 'Total', email: EVA }]);
    expect(warnings).toEqual([expect.stringContaining('row 3')]);
  });

  test('is split as csv-parse splits it, wherever its pieces end', async () => {
    const cell = fc.string({
      unit: fc.constantFrom('a', 'ř', ' ', ',', '"', '\n', '\r', '\r\n'),
      maxLength: 5,
    });
    const table = fc.array(fc.array(cell, { minLength: 1, maxLength: 4 }), { maxLength: 5 });
    const check = async (records, size) => {
      const text = records.map(csvLine).join('');
      const pieces = text.match(new RegExp(`[^]{1,${size}}`, 'g')) ?? [];
      const rows = [];
      for await (const batch of csvRows(pieces, ','))
        rows.push(...batch.map(({ row, cells }) => [row, cells]));
      const expected = parse(text, { relax_column_count: true }).map((one, n) => [
        n + 1,
        one.map((it) => it.trim()),
      ]);
      expect(rows).toEqual(expected.filter(([, cells]) => cells.some(Boolean)));
    };
    await fc.assert(fc.asyncProperty(table, fc.integer({ min: 1, max: 9 }), check), {
      seed: 1,
      numRuns: 500,
    });
  });

  test('with two stray quotes anywhere loses nobody in silence', async () => {
    const table = [
      ['name', 'email', 'notes'],
      ...[1, 2, 3].map((n) => [`P${n}`, `p${n}@example.org`, 'paid']),
    ];
    const cells = table.flat();
    for (let opened = 0; opened < cells.length; opened++) {
      for (let closed = opened; closed <= cells.length; closed++) {
        const marked = cells.map((cell, n) => `${n === opened ? '"' : ''}${cell}${n === closed ? '"' : ''}`);
        const file = lines(...table.map((_, row) => marked.slice(row * 3, row * 3 + 3).join(';')));
        const line = Math.floor(opened / 3) + 1;
        const outcome = await readSheet(file).then(
          ({ rows }) => `${rows.length} rows`,
          ({ message }) => message,
        );
        expect([file, outcome]).toEqual([file, expect.stringMatching(`^3 rows|on line ${line} |^header:`)]);
      }
    }
  });

  test('keeps notes of several lines, and quotes that are only text', async () => {
    const file = lines(
      'email,name,notes',
      `${EVA}, "Eva" Sol,"Rang on 1, 2, 3 May\nAsk Jo, ${JAN}, or me\nfine"`,
      `${JAN},J "R",3"`,
    );
    expect((await readSheet(file)).rows).toEqual([
      { row: 2, cells: { email: EVA, name: '"Eva" Sol' } },
      { row: 3, cells: { email: JAN, name: 'J "R"' } },
    ]);
  });
});

describe('a code page', () => {
  const file = (headings, name, country, page) => encode(lines(headings, `${EVA};${name};${country}`), page);

  test.each([
    ['Czech headings', 'E-mail;Jméno;Pozn.', 'Jiří Šťastný', '', 'windows-1250', 'ES'],
    ['Spanish headings', 'Correo;Nombre;Notas', 'Íñigo', '', 'windows-1252', 'CZ'],
    ['a country', 'email;name;country', 'Jiří', 'CZ', 'windows-1250', 'ES'],
    ['a country under German headings', 'E-Mail;Vorname;Land', 'Jiří', 'Tschechien', 'windows-1250', 'DE'],
    ['a Danish row', 'email;name;country', 'Søren', 'DK', 'windows-1252', 'CZ'],
    ['the default country', 'email;name;country', 'Jiří', '', 'windows-1250', 'CZ'],
  ])('is told by %s', async (_, headings, name, own, page, country) => {
    expect((await readSheet(file(headings, name, own, page), { country })).people[0].name).toBe(name);
  });

  test.each([
    ['Ana Muñoz', 'macintosh'],
    ['Eva García', 'macintosh'],
    ['José Sol', 'macintosh'],
    ['Eva López', 'macintosh'],
    ['Jörg Berg', 'cp850'],
    ['Eva González', 'cp850'],
  ])('that garbles %s, saved as %s, is refused until it is named', async (name, page) => {
    const bytes = file('email;name;country', name, '', page);
    await expect(readSheet(bytes, { country: 'ES' })).rejects.toThrow('the name on row 2 reads');
    expect((await readSheet(bytes, { charset: page })).people[0].name).toBe(name);
  });

  test.each(['Pat O’Neill', 'Eva’s Farm', 'Eva Sol–Mar', 'Jan „Honza“ Novák'])('keeps %s', async (name) => {
    const { people } = await readSheet(file('email;name;country', name, '', 'windows-1252'));
    expect(people[0].name).toBe(name);
  });

  test('that rests on the default country alone is warned of', async () => {
    const { warnings } = await readSheet(file('email;name;country', 'Íñigo', '', 'windows-1252'), {
      country: 'ES',
    });
    expect(warnings).toEqual([expect.stringContaining('windows-1252')]);
  });

  test.each([
    ['nothing speaks for', 'Jiří', 'windows-1250', undefined],
    ['does not fit the default country', 'Jiří', 'windows-1250', 'ES'],
    ['is neither of the two', 'Иван', 'windows-1251', 'CZ'],
  ])('that %s is refused until it is named', async (_, name, page, country) => {
    const bytes = file('email;name;country', name, '', page);
    await expect(readSheet(bytes, { country })).rejects.toThrow('line 2 depends on the code page');
    expect((await readSheet(bytes, { charset: page })).people[0].name).toBe(name);
  });
});

test.each([
  ['country', 'CZ', ['cze', 'Czech Republic', 'ČESKO', 'Chequia', 'Tschechien']],
  ['country', 'NL', ['Holland', 'Nederland', 'Países Bajos', 'Nizozemsko']],
  ['country', 'GB', ['UK', 'U.K.', 'Reino Unido']],
  ['country', 'AT', ['Österreich', 'Oesterreich']],
  ['country', undefined, ['Atlantis', 'Congo', '', 'constructor']],
  ['language', 'es', ['SPA', 'es-MX', 'Espanol', 'Castellano', 'Spanisch', 'španělština', 'Spanish (Spain)']],
  ['language', 'ca', ['Català', 'catalán', 'Valenciano']],
  ['language', undefined, ['Farmer', '']],
  ['boolean', true, ['TRUE', 'Sí', 'ano', 'WAHR', '1', '✓']],
  ['boolean', false, ['No', 'NEPRAVDA', 'nein', '0']],
  ['boolean', undefined, ['maybe', '-1', 'n/a', 'yes?']],
])('the %s %p is read from %j', (kind, value, texts) => {
  const named = { country: countryNamed, language: languageNamed, boolean: booleanNamed }[kind];
  expect(texts.map((text) => named(text))).toEqual(texts.map(() => value));
});
