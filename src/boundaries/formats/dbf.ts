import { isAscii } from 'node:buffer';
import { decode } from 'iconv-lite';
import type { ZipEntry } from '../../platform/archive/zip';
import { ByteReader, damaged } from './byte-reader';

const DESCRIPTOR_BYTES = 32;
const END_OF_FIELDS = 0x0d;
const DELETED = 0x2a;

interface Field {
  name: string;
  isNumber: boolean;
  start: number;
  end: number;
}

function textOf(bytes: Buffer, encoding: string): string {
  const text = isAscii(bytes) ? bytes.toString('latin1') : decode(bytes, encoding);
  return text.split('\0', 1)[0].trim();
}

/** A number stays text, so that a long code keeps its digits. Asterisks mean that there is none. */
function numberIn(text: string): string {
  return text.startsWith('*') ? '' : text.replace(/\.0*$|(?<=\.\d*[1-9])0+$/, '');
}

function fieldsIn(descriptors: Buffer, encoding: string): Field[] {
  const fields: Field[] = [];
  for (
    let at = 0;
    at + DESCRIPTOR_BYTES <= descriptors.length && descriptors[at] !== END_OF_FIELDS;
    at += DESCRIPTOR_BYTES
  ) {
    const start = fields.at(-1)?.end ?? 1;
    fields.push({
      name: textOf(descriptors.subarray(at, at + 11), encoding),
      isNumber: 'NF'.includes(String.fromCharCode(descriptors[at + 11])),
      start,
      end: start + descriptors[at + 16],
    });
  }
  return fields;
}

/** The records of a dBASE table, one at a time. A deleted one is null. */
export async function* readDbf(
  dbf: ZipEntry,
  encoding: string,
): AsyncGenerator<Record<string, string> | null, undefined> {
  const reader = new ByteReader(dbf);
  const header = await reader.take(DESCRIPTOR_BYTES);
  const [records, headerBytes, recordBytes] = [
    header.readUInt32LE(4),
    header.readUInt16LE(8),
    header.readUInt16LE(10),
  ];
  const fields = fieldsIn(await reader.take(Math.max(0, headerBytes - DESCRIPTOR_BYTES)), encoding);
  if ((fields.at(-1)?.end ?? 1) > recordBytes) throw damaged(dbf.name, 'its fields do not fit its records');

  for (let index = 0; index < records; index++) {
    const record = await reader.take(recordBytes);
    const values = fields.map(({ name, isNumber, start, end }): [string, string] => {
      const text = textOf(record.subarray(start, end), encoding);
      return [name, isNumber ? numberIn(text) : text];
    });
    yield record[0] === DELETED ? null : Object.fromEntries(values);
  }
  await reader.finish();
}
