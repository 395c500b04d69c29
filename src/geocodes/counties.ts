import { readFileSync } from 'node:fs';
import type { MultiPolygon, Polygon } from 'geojson';
import { feature } from 'topojson-client';
import { stateLetters } from '../matching/us-counties';

type Topology = Parameters<typeof feature>[0];
type Regions = {
  features: { id?: string; properties: { name?: string }; geometry: Polygon | MultiPolygon }[];
};

export interface BuiltInRegion {
  code: string;
  name: string;
  geometry: MultiPolygon;
}

/** Four decimals are ten metres, which is finer than the atlas is drawn. */
function rounded(geometry: Polygon | MultiPolygon): MultiPolygon {
  const polygons = geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;
  const round = (position: number[]): number[] => position.map((degrees) => Math.round(degrees * 1e4) / 1e4);
  return {
    type: 'MultiPolygon',
    coordinates: polygons.map((rings) => rings.map((ring) => ring.map(round))),
  };
}

/** The US Census Bureau's counties of 2017, the states and the nation, by SAME code. */
export function builtInCounties(): BuiltInRegion[] {
  const atlas = JSON.parse(readFileSync(require.resolve('us-atlas/counties-10m.json'), 'utf8')) as Topology;
  return ['counties', 'states', 'nation']
    .flatMap((layer) => (feature(atlas, atlas.objects[layer]) as unknown as Regions).features)
    .map(({ id = '', properties: { name = 'United States' }, geometry }) => ({
      code: `0${id}`.padEnd(6, '0'),
      name: id.length > 2 ? `${name}, ${stateLetters(id.slice(0, 2))}` : name,
      geometry: rounded(geometry),
    }));
}
