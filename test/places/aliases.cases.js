const { useTerminal } = require('../cli/terminal');
const { code, codeSet, point, rectangle } = require('../support/shapes');
const { ADMIN_TOKEN } = require('../support/tocsin');
const { features, geocodes, scene } = require('./scene');

const HEADINGS = 'CODE,ALIAS_CODE,ALIAS_TYPE';

module.exports = (tocsin) => {
  const putAliases = (text, type = 'VALLEY') => tocsin.admin.put(`/admin/geocodes/${type}/aliases`, text);
  const putShapes = (type, ...shapes) =>
    tocsin.admin.ok('PUT', `/admin/geocodes/${type}?codeProperty=code`, codeSet(shapes));
  const [west, east] = [rectangle(1, 45, 2, 46), rectangle(2, 45, 3, 46)];

  test('an alias follows the shapes of all its codes, whichever comes first', async () => {
    const { warn } = await scene(tocsin, { west: point(1.5, 45.5), east: point(2.5, 45.5) });
    const toldOf = async (value) => (await warn({ geocode: geocodes({ BASIN: [value] }) })).told;
    const { body } = await putAliases(`${HEADINGS}\nV1,one,BASIN\nV1,both,BASIN\nV2,both,BASIN\n`);
    expect(body).toEqual({
      ...{ type: 'VALLEY', aliases: 2, withShapes: 0 },
      warnings: [expect.stringContaining('2 of the aliases')],
    });
    await putShapes('VALLEY', ['V1', west]);
    expect([await toldOf('ONE'), await toldOf('BOTH')]).toEqual([['west'], []]);
    await putShapes('VALLEY', ['V1', west], ['V2', east]);
    expect(await toldOf('BOTH')).toEqual(['west', 'east']);

    await putShapes('BASIN', ['ONE', east]);
    expect([await toldOf('ONE'), await toldOf('BOTH')]).toEqual([['east'], ['west', 'east']]);
    await putShapes('BASIN');
    expect(await toldOf('ONE')).toEqual(['west']);

    const reordered = '\ufeffAliases\r\n\r\nAlias type;Code;alias_code\r\nbasin; v2 ;"one"\r\n;;\r\n';
    expect((await putAliases(reordered)).body).toMatchObject({ aliases: 1, withShapes: 1, warnings: [] });
    expect([await toldOf('ONE'), await toldOf('BOTH')]).toEqual([['east'], []]);
  });

  test('a subscriber by an alias is found by a point, until the set is deleted', async () => {
    const { warn } = await scene(tocsin, { byAlias: code('BASIN', 'ONE') });
    expect((await warn({ circle: '45.5,2.5 0' })).told).toEqual(['byAlias']);
    await tocsin.admin.ok('DELETE', '/admin/geocodes/VALLEY');
    expect((await warn({ circle: '45.5,2.5 0' })).told).toEqual([]);
  });

  const terminal = useTerminal();
  test('the command line imports shapes and their aliases', async () => {
    const shapes = (...args) =>
      terminal.tocsin(['shapes', ...args], { env: { TOCSIN_URL: tocsin.url, ADMIN_TOKEN } });
    const file = terminal.save('dales.json', features([{ N: 1 }, west]));
    expect(await shapes('import', 'DALE', file, '--code-format', 'D{N}', '--add')).toMatchObject({
      code: 0,
      stdout: 'DALE: 1 stored, 0 skipped. Countries: FR\n',
    });
    expect(
      await shapes('aliases', 'DALE', terminal.save('aliases.csv', `${HEADINGS}\nD1,7,GLEN`)),
    ).toMatchObject({
      code: 0,
      stdout: 'Aliases of DALE: 1 stored, 1 with a shape\n',
    });
    expect(await shapes('aliases', 'DALE', file)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('CSV'),
    });
  });

  test.each([
    ['V1,one,BASIN', 'needs a row with the headings'],
    [`${HEADINGS}\nV1,one,BASIN\nV2,,BASIN`, 'line 3, ALIAS_CODE: is empty'],
    [`${HEADINGS}\nV1,one`, 'line 2, ALIAS_TYPE: is empty'],
    [`${HEADINGS}\nV1,9.1E+08,BASIN`, 'rounded by a spreadsheet'],
    [`${HEADINGS}\nV1,FR,ISO2`, 'takes no aliases'],
    [`${HEADINGS}\nV1,"one,BASIN`, 'not valid CSV'],
  ])('the table %j is refused', async (text, cause) => {
    expect(await putAliases(text)).toBeRefused(400, cause);
  });
};
