import type { Geometry } from 'geojson';
import { type Api, withQuery } from '../api/client.js';
import type { Area } from '../api/shapes.js';
import { Mistake } from '../kit/errors.js';
import { t } from '../words/language.js';

export const AREA_FILE_TYPES = '.geojson,.json,.zip,.gpkg,.kml,.kmz,.wkt,.csv,.tsv,.txt';

/** More features than this are kept as one area, since nobody would read the list. */
const MOST_LISTED = 50;
/** The most that the API reads of such a file. */
const MOST_BYTES = 64 * 1024 * 1024;
const LONGEST_NAME = 200;

interface Converted {
  areas: { name?: string; geometry: Geometry }[];
  warnings: string[];
}

/** Has the server read a file of boundaries. `crs` is for one that names no coordinate system. */
export async function readAreaFile(
  api: Api,
  file: File,
  crs: string,
): Promise<{ areas: Area[]; warnings: string[] }> {
  if (file.size > MOST_BYTES) throw new Mistake(t.fileTooLarge);
  const path = withQuery('areas/convert', { crs: crs.trim() || undefined });
  const { areas, warnings } = await api.json<Converted>('POST', path, file);

  const fileName = file.name.replace(/(\.shp)?\.\w+$/i, '').slice(0, LONGEST_NAME);
  if (areas.length > MOST_LISTED) {
    const geometry: Geometry = { type: 'GeometryCollection', geometries: areas.map((area) => area.geometry) };
    return { areas: [{ name: fileName, geometry }], warnings };
  }
  const named = areas.map(({ name, geometry }, index) => ({
    name: name ?? (areas.length > 1 ? `${fileName} ${index + 1}` : fileName),
    geometry,
  }));
  return { areas: named, warnings };
}
