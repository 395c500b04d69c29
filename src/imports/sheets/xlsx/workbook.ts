import { posix } from 'node:path';
import { readZip, ZipEntry } from '../../../platform/archive/zip';
import { Problem } from '../../../platform/errors/problem';
import { LIMITS } from '../../../platform/limits';
import type { SpooledFile } from '../../../platform/text/spooled-file';
import { NumberFormat, readNumberFormats } from './number-formats';
import { SharedTexts } from './shared-texts';
import { damagedWorkbook, localName, readWholePart } from './xml-part';

export interface Worksheet {
  name: string;
  isHidden: boolean;
  part: ZipEntry;
}

export interface Workbook {
  sheets: Worksheet[];
  texts: SharedTexts;
  formats: NumberFormat[];
}

/** By their names in lower case. */
type Parts = Map<string, ZipEntry>;

interface Relation {
  id?: string;
  /** The last word of its type, such as `worksheet`. */
  kind: string;
  part?: ZipEntry;
}

export function otherFormat(what: string): Problem {
  return new Problem(
    'unsupported-media-type',
    `This is ${what}. Save the list as an Excel workbook (.xlsx) or as CSV.`,
  );
}

function notAWorkbook(parts: Parts): Problem {
  if (parts.has('content.xml')) return otherFormat('an OpenDocument file (.ods)');
  if (parts.has('xl/workbook.bin')) return otherFormat('a binary workbook (.xlsb)');
  if (parts.has('index/document.iwa')) return otherFormat('a Numbers file');
  if (parts.has('[content_types].xml')) return otherFormat('an Office file that is not a workbook');
  return new Problem(
    'unsupported-media-type',
    'This is a zip archive, not a workbook. Unpack it, and send the list in it.',
  );
}

/** What is read of these is kept in memory. */
function small(part: ZipEntry): ZipEntry {
  if (part.size <= LIMITS.largeBodyBytes) return part;
  throw new Problem(
    'too-large',
    `A workbook's styles and index may unpack to at most ${LIMITS.largeBodyBytes} bytes each (largeBodyBytes).`,
  );
}

/** What the part at `path` refers to. The archive's own relations have an empty path. */
async function relationsOf(parts: Parts, path: string): Promise<Relation[]> {
  const folder = posix.dirname(path);
  const list = parts.get(posix.join(folder, '_rels', `${posix.basename(path)}.rels`).toLowerCase());
  const relations: Relation[] = [];
  if (!list) return relations;
  await readWholePart(small(list), {
    open: (_, { Id: id, Type: type, Target: target }) => {
      if (!type || !target) return;
      const part = parts.get(posix.resolve('/', folder, target).slice(1).toLowerCase());
      relations.push({ id, kind: posix.basename(type), part });
    },
  });
  return relations;
}

export async function openWorkbook(file: SpooledFile): Promise<Workbook> {
  const parts: Parts = new Map((await readZip(file)).map((part) => [part.name.toLowerCase(), part]));
  const main = (await relationsOf(parts, '')).find(({ kind }) => kind === 'officeDocument')?.part;
  if (!main || !/workbook\d*\.xml$/i.test(main.name)) throw notAWorkbook(parts);
  const relations = await relationsOf(parts, main.name);
  const byId = new Map(relations.map((relation) => [relation.id, relation]));
  const partOf = (wanted: string): ZipEntry | undefined =>
    relations.find(({ kind }) => kind === wanted)?.part;

  const sheets: Worksheet[] = [];
  let countsFrom1904 = false;
  await readWholePart(small(main), {
    open: (element, attributes) => {
      const { name = '', state = 'visible', date1904 } = attributes;
      if (date1904 === '1' || date1904 === 'true') countsFrom1904 = true;
      if (element !== 'sheet') return;
      const relation = byId.get(Object.entries(attributes).find(([key]) => localName(key) === 'id')?.[1]);
      if (relation && relation.kind !== 'worksheet') return;
      if (!relation?.part || sheets.some(({ part }) => part === relation.part))
        throw damagedWorkbook('a sheet that it lists is missing');
      sheets.push({ name, isHidden: state !== 'visible', part: relation.part });
    },
  });
  const styles = partOf('styles');
  return {
    sheets,
    texts: await SharedTexts.read(partOf('sharedStrings')),
    formats: await readNumberFormats(styles && small(styles), countsFrom1904),
  };
}
