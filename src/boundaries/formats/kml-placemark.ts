import type { Geometry, Position } from 'geojson';
import { invalid, quote } from '../../platform/errors/problem';
import { childrenOf, textOf, XmlElement } from '../../xml/read-xml';
import { AS_DEGREES } from '../crs/named-system';
import { featureBudget, SourceFeature } from './source';

/** ArcGIS writes a feature's properties nowhere but in a table in its description. */
const TABLE_ROW = /<t[dh]\b[^<>]*>([^<>]+)<\/t[dh]>\s*<td\b[^<>]*>([^<>]*)<\/td>\s*<\/tr>/gi;
const ENTITIES: Partial<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
  nbsp: ' ',
};

/** The elements that are reached by these names, one level for each. */
function below(element: XmlElement, ...names: string[]): XmlElement[] {
  return names.reduce((found, name) => found.flatMap((parent) => childrenOf(parent, name)), [element]);
}

function textBelow(element: XmlElement, name: string): string {
  return textOf(childrenOf(element, name).at(0));
}

function geometriesIn(placemark: XmlElement, path: string): Geometry[] {
  const budget = featureBudget();
  const position = (tuple: string): Position => {
    budget.spend(1, path);
    const [x, y, ...rest] = tuple.split(/[,\s]/).map((number) => (number ? Number(number) : NaN));
    if (Number.isFinite(x) && Number.isFinite(y) && rest.length <= 1) return [x, y];
    throw invalid(
      path,
      `has the coordinates ${quote(tuple)}, where KML has longitude,latitude with decimal points`,
    );
  };
  const positions = (element: XmlElement): Position[] => {
    const tuples = textBelow(element, 'coordinates').replace(/\s+/g, ' ').replace(/ ?, ?/g, ',');
    return tuples ? tuples.split(' ').map(position) : [];
  };

  const read = (element: XmlElement): Geometry[] => {
    switch (element.name) {
      case 'Point':
        return [{ type: 'Point', coordinates: positions(element).at(0) ?? [] }];
      case 'LineString':
        return [{ type: 'LineString', coordinates: positions(element) }];
      case 'Track':
        return [{ type: 'LineString', coordinates: below(element, 'coord').map(textOf).map(position) }];
      case 'LinearRing':
        return [{ type: 'Polygon', coordinates: [positions(element)] }];
      case 'Polygon': {
        const rings = ['outerBoundaryIs', 'innerBoundaryIs'].flatMap((side) =>
          below(element, side, 'LinearRing'),
        );
        return [{ type: 'Polygon', coordinates: rings.map(positions) }];
      }
      case 'MultiGeometry':
      case 'MultiTrack':
        return childrenOf(element).flatMap(read);
      default:
        return [];
    }
  };
  return childrenOf(placemark).flatMap(read);
}

function propertiesOf(placemark: XmlElement): Record<string, string> {
  const description = textBelow(placemark, 'description');
  const unescaped = (html: string): string =>
    html.replace(/&(\w+);/g, (all, name: string) => ENTITIES[name] ?? all).trim();
  const pairs = [
    ...[...description.matchAll(TABLE_ROW)].map(([, name, value]) => [unescaped(name), unescaped(value)]),
    ['name', textBelow(placemark, 'name')],
    ['description', description],
    ...below(placemark, 'ExtendedData', 'Data').map((data) => [
      data.attributes.name,
      textBelow(data, 'value'),
    ]),
    ...below(placemark, 'ExtendedData', 'SchemaData', 'SimpleData').map((data) => [
      data.attributes.name,
      textOf(data),
    ]),
  ];
  return Object.fromEntries(
    pairs.filter(([name, value]) => name && value && value !== '<Null>') as [string, string][],
  );
}

export function readPlacemark(placemark: XmlElement, path: string): SourceFeature {
  const geometries = geometriesIn(placemark, path);
  const geometry = geometries.length === 1 ? geometries[0] : { type: 'GeometryCollection', geometries };
  return {
    path,
    id: placemark.attributes.id,
    properties: propertiesOf(placemark),
    geometry,
    system: AS_DEGREES,
  };
}
