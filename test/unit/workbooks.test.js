const writeExcelFile = require('write-excel-file/node');
const { LIMITS } = require('../../dist/src/platform/limits');
const { readSheet, workbookOf, zipOf } = require('../support/sheets');

const EVA = 'eva@example.org';
const inline = (text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`;
const row = (...cells) =>
  `<row>${cells.map((cell) => (cell.startsWith('<') ? cell : inline(cell))).join('')}</row>`;
const listOf = (email) => [row('email'), row(email)];

test('a workbook that a library wrote is read, with its numbers as typed', async () => {
  const table = [
    ['Members'],
    [],
    ['Name', 'Mobile', 'Lat', 'Lon', 'Enabled', 'Unsubscribed on', 'Geocode', 'Notes'],
    [
      ...['=1+1 & <b>', 4915100000001, 0.1 + 0.2, -1e-7, false],
      { value: new Date('2030-02-03'), type: Date, format: 'dd/mm/yyyy' },
      { value: 3001, type: Number, format: '00000' },
    ],
    ["'=2", "'+34600000001"],
  ];
  expect((await readSheet(await writeExcelFile(table).toBuffer())).rows).toEqual([
    {
      row: 4,
      cells: {
        ...{ name: '=1+1 & <b>', sms: '4915100000001', latitude: '0.3', longitude: '-0.0000001' },
        ...{ enabled: 'false', status: 'unsubscribed', geocode: '03001' },
      },
    },
    { row: 5, cells: { name: "'=2", sms: '+34600000001' } },
  ]);
});

const STYLES = `<numFmts><numFmt numFmtId="164" formatCode="\\+34\\ 000\\ 000\\ 000"/><numFmt numFmtId="165" formatCode="0.0"/></numFmts>
  <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs>`;
const TEXTS =
  '<si><r><t>Eva</t></r><r><rPr><b/></rPr><t xml:space="preserve"> Sol</t></r><rPh><t>エバ</t></rPh></si>';

test.each([
  ['rich shared text', '<c t="s"><v>0</v></c>', 'Eva Sol'],
  [
    'rich inline text',
    '<c t="inlineStr"><is><r><t>a_x0009_</t></r><r><t>_x005F_x0009_</t></r></is></c>',
    'a\t_x0009_',
  ],
  ['a prefix', '<x:c r="B2" t="inlineStr"><x:is><x:t><![CDATA[a<b]]></x:t></x:is></x:c>', 'a<b'],
  ["a formula's text", '<c t="str"><f>A1&amp;B1</f><v>joined</v></c>', 'joined'],
  ["a formula's empty text", '<c t="str"><f>""</f><v></v></c>', undefined],
  ['a look-up that found nothing', '<c t="e"><f>NA()</f><v>#N/A</v></c>', undefined],
  ['an exponent', '<c><v>4.20601000001E+11</v></c>', '420601000001'],
  ['the noise of a fraction', '<c><v>39.469999999999999</v></c>', '39.47'],
  ['a format that shows a calling code', '<c s="1"><v>600000001</v></c>', '+34600000001'],
  ['a format that hides decimals', '<c s="2"><v>39.4701</v></c>', '39.4701'],
])('a cell with %s', async (_, cell, name) => {
  const file = workbookOf([{ rows: [row('email', 'name'), row(EVA, cell)] }], {
    texts: TEXTS,
    styles: STYLES,
  });
  expect((await readSheet(file)).rows).toEqual([{ row: 2, cells: { email: EVA, name } }]);
});

test('a formula that was never worked out is a fault, not an empty cell', async () => {
  const { rows } = await readSheet(
    workbookOf([{ rows: [row('email', 'filter'), row(EVA, '<c><f>D1</f><v/></c>')] }]),
  );
  expect(rows[0].faults).toEqual([expect.stringMatching(/^filter: holds a formula without a result/)]);
});

test('the first visible sheet with people is read, and the others are named', async () => {
  const { people, warnings } = await readSheet(
    workbookOf([
      { name: 'Old', state: 'hidden', rows: listOf('old@example.org') },
      { name: 'Help', rows: [row('Columns'), row('email', 'Where alerts go')] },
      { name: 'North', rows: listOf(EVA) },
      { name: 'South', rows: listOf('jan@example.org') },
    ]),
  );
  expect(people).toEqual([{ email: EVA }]);
  expect(warnings).toEqual([expect.stringMatching(/"North" was read.*: "Old", "South"\.$/)]);
});

test('hidden rows, merged cells and cells under no heading are warned of', async () => {
  const rows = [...listOf(EVA), row('jan@example.org', 'moved').replace('<row>', '<row r="7" hidden="1">')];
  const sheet = await readSheet(
    workbookOf([{ rows, after: '<mergeCells><mergeCell ref="C2:C7"/></mergeCells>' }]),
  );
  expect(sheet.rows.map((one) => [one.row, one.faults])).toEqual([
    [2, undefined],
    [7, undefined],
  ]);
  expect(sheet.warnings).toEqual(['row 7', 'C2:C7', 'B7'].map((part) => expect.stringContaining(part)));
});

/** Makes the archive say that a file in it unpacks to `size` bytes. */
function claiming(archive, name, size) {
  archive.writeUInt32LE(size, archive.lastIndexOf(name) - 22);
  return archive;
}
const withRow = (xml) => workbookOf([{ rows: [...listOf(EVA), xml] }]);

test.each([
  ['an .xls file', () => Buffer.from('d0cf11e0a1b11ae1', 'hex'), 415, 'Save the list as'],
  ['an .ods file', () => zipOf({ 'content.xml': '' }), 415, '.ods'],
  ['a zipped CSV', () => zipOf({ 'list.csv': 'email' }), 415, 'Unpack it'],
  ['a workbook that is cut off', () => withRow('').subarray(0, 400), 400, 'damaged'],
  ['broken XML', () => withRow('<row><c></row>'), 400, 'not well-formed'],
  ['deep XML', () => withRow('<a>'.repeat(100)), 400, 'nested'],
  ['a missing text', () => withRow('<row><c t="s"><v>9</v></c></row>'), 400, 'names a text'],
  ['a cell far outside', () => withRow('<row><c r="ZZZZZZ3"><v>1</v></c></row>'), 400, 'outside the sheet'],
  ['a workbook without rows', () => workbookOf([{ rows: [] }]), 400, 'empty'],
  ['a huge cell', () => withRow(row('a'.repeat(LIMITS.workbookCellBytes * 1.1))), 413, 'workbookCellBytes'],
  ['a huge sheet', () => claiming(withRow(''), 'xl/0.xml', LIMITS.unpackedBytes + 1), 413, 'unpack to'],
  [
    'huge texts',
    () => claiming(withRow(''), 'xl/texts.xml', LIMITS.workbookTextBytes + 1),
    413,
    'workbookTextBytes',
  ],
])('%s is refused', async (_, file, status, cause) => {
  await expect(readSheet(file())).rejects.toMatchObject({ status, message: expect.stringContaining(cause) });
});
