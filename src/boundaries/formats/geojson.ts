import type { ToDegrees } from '../../matching/geometry/read-geometry';
import { invalid, pathTo, quote } from '../../platform/errors/problem';
import { assertStorable, isJsonObject, JsonObject } from '../../platform/text/json';
import { streamJson } from '../../platform/text/json-stream';
import type { SpooledText } from '../../platform/text/spooled-text';
import { systemOfMember } from '../crs/named-system';
import type { Reading, SourceFeature } from './source';

const MEMBERS = ['type', 'crs', 'id', 'properties', 'geometry', 'geometries', 'coordinates'];
const PATHS = [...MEMBERS.map((member) => `$.${member}`), '$.features.*'];
const CRS = '"crs"';

async function mentionsCrs(text: SpooledText): Promise<boolean> {
  let tail = '';
  for await (const chunk of text.chunks()) {
    if ((tail + chunk).includes(CRS)) return true;
    tail = chunk.slice(-CRS.length);
  }
  return false;
}

/** The member may come after the features, so it is looked for first. */
async function crsOf(text: SpooledText): Promise<unknown> {
  if (!(await mentionsCrs(text))) return undefined;
  for await (const { key, value } of streamJson(text.chunks(), PATHS)) if (key === 'crs') return value;
  return undefined;
}

/** A FeatureCollection, read one feature at a time, or else a single feature or geometry. */
export async function* readGeoJson(text: SpooledText, reading: Reading): AsyncGenerator<SourceFeature> {
  const systemIn = (crs: unknown, path: string): ToDegrees | undefined =>
    crs === undefined || crs === null
      ? undefined
      : reading.ownSystem(() => systemOfMember(crs, pathTo(path, 'crs')));
  const shared = systemIn(await crsOf(text), '');

  const featureOf = (feature: unknown, path: string): SourceFeature => {
    assertStorable(feature, path);
    if (!isJsonObject(feature) || feature.type !== 'Feature')
      throw invalid(
        path,
        `must be a GeoJSON Feature, not ${quote(isJsonObject(feature) ? feature.type : feature)}`,
      );
    const { id, properties, geometry, crs } = feature;
    return {
      path,
      id,
      geometry,
      properties: isJsonObject(properties) ? properties : {},
      system: systemIn(crs, path) ?? shared,
    };
  };

  const top: JsonObject = {};
  let hasFeatures = false;
  for await (const { key = '', value } of streamJson(text.chunks(), PATHS)) {
    if (typeof key === 'number') {
      hasFeatures = true;
      yield featureOf(value, pathTo('features', key));
    } else if (MEMBERS.includes(key)) top[key] = value;
    else throw invalid('features', 'must be a list of features');
  }
  if (top.type === 'FeatureCollection') return;
  const isGeometry = 'coordinates' in top || 'geometries' in top;
  if (hasFeatures || !(isGeometry || top.type === 'Feature'))
    throw invalid('type', `must be FeatureCollection, not ${quote(top.type)}`);
  yield featureOf(isGeometry ? { type: 'Feature', geometry: top } : top, 'feature');
}
