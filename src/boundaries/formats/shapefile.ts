import type { ZipEntry } from '../../platform/archive/zip';
import { decodeText } from '../../platform/text/encoding';
import { isUndefinedSystem, systemByDefinition } from '../crs/defined-system';
import { damaged } from './byte-reader';
import { readDbf } from './dbf';
import { encodingOfDbf } from './dbf-encoding';
import { readShp } from './shp';
import type { Reading, SourceFeature } from './source';

const LARGEST_NOTE_BYTES = 64 * 1024;

async function textOf(entry: ZipEntry | undefined): Promise<string> {
  if (!entry) return '';
  if (entry.size > LARGEST_NOTE_BYTES)
    throw damaged(entry.name, 'it is far too large for what it should say');
  // Only ASCII matters in it, so any code page will do.
  return decodeText(await entry.read(), 'windows-1252').trim();
}

/** Reads a .shp together with the files of the same name beside it. */
export async function* readShapefile(
  shp: ZipEntry,
  archive: ZipEntry[],
  reading: Reading,
): AsyncGenerator<SourceFeature> {
  const [shx, dbf, prj, cpg] = ['shx', 'dbf', 'prj', 'cpg'].map((extension) =>
    archive.find(({ name }) => name.toLowerCase() === shp.name.toLowerCase().replace(/shp$/, extension)),
  );
  const definition = await textOf(prj);
  const isDefined = prj && !isUndefinedSystem(definition);
  if (!isDefined) reading.lacksSystem(shp.name);
  const system = isDefined ? reading.ownSystem(() => systemByDefinition(definition, prj.name)) : undefined;
  if (!dbf) reading.warn(`${shp.name}: has no .dbf beside it, so its features have no properties`);
  const records = dbf && readDbf(dbf, await encodingOfDbf(dbf, await textOf(cpg), definition, reading));

  // Shapes and records are paired by their order, so with one missing the codes would name the wrong fields.
  for await (const { path, geometry } of readShp(shp, shx)) {
    const properties = records ? (await records.next()).value : {};
    if (properties === undefined) throw damaged(shp.name, 'it has more shapes than its .dbf has records');
    if (properties) yield { path, properties, geometry, system };
  }
  if (records && !(await records.next()).done)
    throw damaged(shp.name, 'it has fewer shapes than its .dbf has records');
}
