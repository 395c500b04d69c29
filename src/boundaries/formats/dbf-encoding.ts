import { isAscii } from 'node:buffer';
import { encodingExists } from 'iconv-lite';
import type { ZipEntry } from '../../platform/archive/zip';
import { EncodingDetector } from '../../platform/text/encoding';
import type { Reading } from './source';

const ENOUGH_LETTERS = 2000;
/** The code page of whichever Windows wrote the table. */
const ANSI = 0x57;

/** By the language driver in a table's header. */
const CODE_PAGES: Record<string, number[]> = {
  cp437: [0x01, 0x09, 0x0b, 0x0d, 0x0f, 0x11, 0x15, 0x18, 0x19, 0x1b],
  cp850: [0x02, 0x0a, 0x0e, 0x10, 0x12, 0x14, 0x16, 0x1a, 0x1d, 0x25, 0x37],
  cp852: [0x1f, 0x22, 0x23, 0x40, 0x64, 0x87],
  cp866: [0x26, 0x65],
  'windows-1250': [0xc8],
  'windows-1251': [0xc9],
  'windows-1252': [0x03, 0x58, 0x59],
  'windows-1253': [0xcb],
  'windows-1254': [0xca],
  'windows-1257': [0xcc],
};

/** A .cpg says `UTF-8`, `65001`, `1250`, `ANSI 1250` or `88592`, among others. */
function encodingNamedBy(cpg: string): string | undefined {
  const label = cpg
    .replace(/^65001$/, 'utf-8')
    .replace(/^8859[-_]?/, 'iso-8859-')
    .replace(/^(ANSI|OEM)?\s*(?=\d+$)/i, 'cp')
    .replace(/^(iso-?8859-1|latin-?1)$/i, 'windows-1252');
  return /^(utf-?8|cp|iso|win|latin|koi|gb|big5|s(hift_)?jis|euc)/i.test(label) && encodingExists(label)
    ? label
    : undefined;
}

/** Fields are cut at a number of bytes, so even a table in UTF-8 has a few broken letters. */
async function sample(dbf: ZipEntry): Promise<{ driver: number; letters: number; broken: number }> {
  let [driver, letters, broken] = [0, 0, 0];
  let headerLeft: number | undefined;
  for await (const chunk of dbf.bytes()) {
    if (headerLeft === undefined) [driver, headerLeft] = [chunk[29], chunk[8] + 256 * chunk[9]];
    const records = chunk.subarray(headerLeft);
    headerLeft = Math.max(0, headerLeft - chunk.length);
    if (isAscii(records)) continue;
    for (const [letter] of records.toString().matchAll(/\P{ASCII}/gu)) {
      letters++;
      if (letter === '\ufffd') broken++;
    }
    if (letters > ENOUGH_LETTERS) break;
  }
  return { driver, letters, broken };
}

/** By the upload's charset, the bytes if they are UTF-8, the .cpg, the table's header, and last the country of the grid. */
export async function encodingOfDbf(
  dbf: ZipEntry,
  cpg: string,
  prj: string,
  reading: Reading,
): Promise<string> {
  const { driver, letters, broken } = await sample(dbf);
  if (broken < letters / 2) return 'utf-8';
  const declared = reading.charset && new EncodingDetector().result(reading.charset);
  const ofDriver = Object.keys(CODE_PAGES).find((page) => CODE_PAGES[page].includes(driver));
  const named = [declared, encodingNamedBy(cpg), ofDriver].find(
    (label) => label && (letters === 0 || !/^utf/i.test(label)),
  );
  if (named) return named;

  const assumed = /krovak/i.test(prj) ? 'windows-1250' : 'windows-1252';
  if (letters > 0 && driver !== ANSI) {
    reading.warn(
      `${dbf.name}: names no code page, and was read as ${assumed}; if letters are wrong, add a .cpg file that names it`,
    );
  }
  return assumed;
}
