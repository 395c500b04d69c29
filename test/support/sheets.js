const { strToU8, zipSync } = require('fflate');
const { openSheet } = require('../../dist/src/imports/sheets/open-sheet');
const { SpooledFile } = require('../../dist/src/platform/text/spooled-file');

/** Reads a member list to its end. `people` holds the cells of each row. */
function readSheet(content, { charset, ...options } = {}) {
  return SpooledFile.using([Buffer.from(content)], charset, async (file) => {
    const sheet = await openSheet(file, { ignoreColumns: [], mapping: [], ...options });
    const rows = [];
    for await (const batch of sheet.rows) rows.push(...batch);
    return { ...sheet, rows, people: rows.map(({ cells }) => cells) };
  });
}

const TYPES = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

function relations(targets) {
  const list = targets.map(
    ([type, to], id) => `<Relationship Id="r${id}" Type="${TYPES}/${type}" Target="${to}"/>`,
  );
  return `<Relationships>${list.join('')}</Relationships>`;
}

function zipOf(files) {
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))),
  );
}

/** A workbook from XML, for what no library writes. Each sheet is `{ name, state, rows, after }`. */
function workbookOf(sheets, { texts = '', styles = '' } = {}) {
  const listed = sheets.map(
    ({ name = 'List', state = 'visible' }, id) => `<sheet name="${name}" state="${state}" r:id="r${id}"/>`,
  );
  return zipOf({
    '_rels/.rels': relations([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': `<workbook xmlns:r="${TYPES}"><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': relations([
      ...sheets.map((_, id) => ['worksheet', `/xl/${id}.xml`]),
      ['sharedStrings', 'texts.xml'],
      ['styles', 'styles.xml'],
    ]),
    'xl/texts.xml': `<sst>${texts}</sst>`,
    'xl/styles.xml': `<styleSheet>${styles}</styleSheet>`,
    ...Object.fromEntries(
      sheets.map(({ rows, after = '' }, id) => [
        `xl/${id}.xml`,
        `<worksheet><sheetData>${rows.join('')}</sheetData>${after}</worksheet>`,
      ]),
    ),
  });
}

module.exports = { readSheet, workbookOf, zipOf };
