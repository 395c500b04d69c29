import { basename, extname } from 'node:path/posix';
import { isZip, readZip, ZipEntry } from '../../platform/archive/zip';
import { invalidFields, Problem, quote } from '../../platform/errors/problem';
import { SpooledFile } from '../../platform/text/spooled-file';
import { WKT_START } from '../geometry/wkt';
import { readGeoJson } from './geojson';
import { assertGeoPackageFits, readGeoPackage } from './geopackage';
import { readKml } from './kml';
import { readShapefile } from './shapefile';
import { SHP_CODE } from './shp';
import type { Reading, SourceFeature } from './source';
import { readWktTable } from './wkt-table';
import { readWktText } from './wkt-text';

type Take = (features: AsyncIterable<SourceFeature>) => Promise<void>;

const FORMATS = 'GeoJSON, a zipped Shapefile, a GeoPackage, KML, KMZ, WKT, or a CSV with a column of WKT';
/** An archive often holds one set in several formats, beside tables and notes. Only the first kind found is read. */
const KINDS = [/\.shp$/i, /\.gpkg$/i, /\.geojson$/i, /\.kml$/i, /\.wkt$/i, /\.json$/i, /\.[ct]sv$/i];
const SURELY_BOUNDARIES = /\.(shp|gpkg|geojson|km[lz]|wkt|gml|zip)$/i;

function unsupported(what: string): Problem {
  return new Problem('unsupported-media-type', `${what} Send ${FORMATS}.`);
}

/** Every text format is told by ASCII, which is the same in any encoding once marks and zeros are gone. */
function beginningOf(head: Buffer): string {
  return head
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^[\xef\xbb\xbf\xfe\xff\s]+/, '');
}

export async function isGeoJson(file: SpooledFile): Promise<boolean> {
  return beginningOf(await file.head()).startsWith('{');
}

async function featuresOf(file: SpooledFile, reading: Reading): Promise<AsyncIterable<SourceFeature>> {
  const head = await file.head();
  if (head.toString('latin1', 0, 16) === 'SQLite format 3\0') {
    assertGeoPackageFits(file.size);
    return readGeoPackage(await file.slice(0, file.size), reading);
  }
  if (head.length >= 4 && head.readInt32BE(0) === SHP_CODE)
    throw new Problem(
      'unsupported-media-type',
      'This is a .shp alone. Zip it together with its .dbf, .shx and .prj.',
    );

  const start = beginningOf(head);
  if (!start) throw new Problem('malformed-body', 'The file is empty.');
  if (start.startsWith('<')) return readKml(file);
  if (/^[{[]/.test(start)) return readGeoJson(await file.text(), reading);
  const firstGeometry = start.replace(/^"/, '').search(WKT_START);
  if (firstGeometry < 0) throw unsupported('The format of the file is not known.');
  return (firstGeometry === 0 ? readWktText : readWktTable)(await file.text());
}

/** Puts the name of a packed file before each place in it. */
async function* within(
  name: string,
  features: Promise<AsyncIterable<SourceFeature>>,
): AsyncGenerator<SourceFeature> {
  try {
    for await (const feature of await features) yield { ...feature, path: `${name}, ${feature.path}` };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    if (error.errors.length === 0) throw new Problem(error.code, `${name}: ${error.message}`);
    throw invalidFields(error.errors.map(({ path, detail }) => ({ path: `${name}, ${path}`, detail })));
  }
}

async function readArchive(archive: ZipEntry[], reading: Reading, take: Take): Promise<void> {
  const kind = KINDS.find((kind) => archive.some(({ name }) => kind.test(name)));
  if (!kind) {
    const names = archive.slice(0, 5).map(({ name }) => quote(name));
    throw unsupported(`The zip archive holds no file of boundaries, only ${names.join(', ') || 'folders'}.`);
  }
  for (const entry of archive) {
    const { name } = entry;
    const extension = extname(name).toLowerCase();
    if (!kind.test(name)) {
      if (SURELY_BOUNDARIES.test(name))
        reading.warn(`${name}: was not read, as the archive also holds another format`);
    } else if (extension === '.gpkg') {
      assertGeoPackageFits(entry.size);
      await take(readGeoPackage(await entry.read(), reading));
    } else if (reading.wantsLayer(basename(name, extname(name)))) {
      if (extension === '.shp') await take(readShapefile(entry, archive, reading));
      else
        await SpooledFile.using(entry.bytes(), reading.charset, (file) =>
          take(within(name, featuresOf(file, reading))),
        );
    }
  }
}

/** Tells the format by the content, and hands over the features of each layer. */
export async function readAnyFormat(
  file: SpooledFile,
  mostUnpackedBytes: number,
  reading: Reading,
  take: Take,
): Promise<void> {
  if (isZip(await file.head())) await readArchive(await readZip(file, mostUnpackedBytes), reading, take);
  else await take(await featuresOf(file, reading));
}
