import { PassThrough, Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import { LIMITS } from '../../platform/limits';
import { columnLetters } from '../sheets/unread-cells';
import type { Cell } from './export-cells';

// The library that writes reports holds a whole workbook in memory, so these few parts are written here.

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const PART_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const SHEET = 'worksheets/sheet1.xml';
const COLUMN_WIDTH = 22;
const DIGITS_KEPT = 15;

/** Places in `cellXfs`. Format 49 is Text, so a cell stays text even when someone edits it. */
const [GENERAL, TEXT, HEADING] = [0, 1, 2];

function relationships(targets: Record<string, string>): string {
  const items = Object.entries(targets).map(
    ([type, target], index) =>
      `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join('')}</Relationships>`;
}

const PARTS = {
  '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="${PART_TYPE}.sheet.main+xml"/>
<Override PartName="/xl/styles.xml" ContentType="${PART_TYPE}.styles+xml"/>
<Override PartName="/xl/${SHEET}" ContentType="${PART_TYPE}.worksheet+xml"/></Types>`,
  '_rels/.rels': relationships({ officeDocument: 'xl/workbook.xml' }),
  'xl/_rels/workbook.xml.rels': relationships({ worksheet: SHEET, styles: 'styles.xml' }),
  'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>
<sheets><sheet name="People" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/styles.xml': `<styleSheet xmlns="${MAIN}"><fonts count="2">
<font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs><cellXfs count="3">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>
</cellXfs></styleSheet>`,
};

const ENTITIES: Partial<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };
/** A workbook writes what XML cannot hold as `_x000D_`, so text that looks like that is escaped too. */
const SPECIAL = /[&<>\ufffe\uffff]|[^\P{Cc}\t\n]|_(?=x[\da-f]{4}_)/giu;

function escaped(character: string): string {
  return ENTITIES[character] ?? `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
}

function cellXml(cell: Cell, reference: string, style: number): string {
  if (typeof cell === 'number') {
    // Only as text do further digits survive a spreadsheet.
    if (Number(cell.toPrecision(DIGITS_KEPT)) !== cell) return cellXml(String(cell), reference, style);
    return `<c r="${reference}" s="${GENERAL}"><v>${cell}</v></c>`;
  }
  if (cell.length > LIMITS.workbookCellText)
    throw new Error(`The cell ${reference} is too long for a workbook.`);
  const space = cell === cell.trim() ? '' : ' xml:space="preserve"';
  return `<c r="${reference}" s="${style}" t="inlineStr"><is><t${space}>${cell.replace(SPECIAL, escaped)}</t></is></c>`;
}

async function* sheetXml(headings: string[], batches: AsyncIterable<Cell[][]>): AsyncGenerator<string> {
  const letters = headings.map((_, index) => columnLetters(index));
  let number = 0;
  const rowXml = (cells: Cell[], style: number): string => {
    number++;
    const filled = cells.map((cell, index) =>
      cell === '' ? '' : cellXml(cell, `${letters[index]}${number}`, style),
    );
    return `<row r="${number}">${filled.join('')}</row>`;
  };
  yield `${DECLARATION}<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols><col min="1" max="${headings.length}" width="${COLUMN_WIDTH}" style="${TEXT}" customWidth="1"/></cols>
<sheetData>${rowXml(headings, HEADING)}`;
  for await (const rows of batches) yield rows.map((cells) => rowXml(cells, TEXT)).join('');
  yield '</sheetData></worksheet>';
}

/** An XLSX file of one sheet, made as fast as it is read. */
export function workbookStream(headings: string[], batches: AsyncIterable<Cell[][]>): Readable {
  const zip = new ZipFile();
  const sheet = Readable.from(sheetXml(headings, batches), { objectMode: false });
  for (const [path, xml] of Object.entries(PARTS)) zip.addBuffer(Buffer.from(DECLARATION + xml), path);
  zip.addReadStream(sheet, `xl/${SHEET}`);
  zip.end();

  // yazl passes on neither the source's failure nor the reader's leaving.
  const output = zip.outputStream.pipe(new PassThrough());
  for (const source of [sheet, zip]) source.on('error', (error: Error) => output.destroy(error));
  return output.once('close', () => sheet.destroy());
}
