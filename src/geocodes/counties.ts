import { readFileSync } from 'node:fs';
import type { MultiPolygon, Polygon, Position } from 'geojson';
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

/** The atlas cuts off beaches and harbours, where many people live. So a county reaches this far past its coast. */
const COAST_KM = 1.5;
const KM_A_DEGREE = 111.2;

function polygonsOf(geometry: Polygon | MultiPolygon): Position[][][] {
  return geometry.type === 'Polygon' ? [geometry.coordinates] : geometry.coordinates;
}

function edgesOf(polygons: Position[][][]): [Position, Position][] {
  return polygons
    .flat()
    .flatMap((ring) => ring.slice(1).map((to, index): [Position, Position] => [ring[index], to]));
}

/** A strip on the edge's left, which in the atlas is the outside. It overshoots both ends, to fill the corners. */
function stripAlong([from, to]: [Position, Position]): Position[][] {
  const squeeze = Math.cos((from[1] * Math.PI) / 180);
  const bearing = Math.atan2(to[1] - from[1], (to[0] - from[0]) * squeeze);
  const [east, north] = [Math.cos(bearing), Math.sin(bearing)].map((part) => (part * COAST_KM) / KM_A_DEGREE);
  const beyond = ([x, y]: Position, ahead: number): Position => [
    x + (ahead * east - north) / squeeze,
    y + ahead * north + east,
  ];
  return [[from, to, beyond(to, 1), beyond(from, -1), from]];
}

/** Four decimals are ten metres, which is finer than the atlas is drawn. */
function rounded(polygons: Position[][][]): MultiPolygon {
  const round = (position: Position): Position => position.map((degrees) => Math.round(degrees * 1e4) / 1e4);
  return { type: 'MultiPolygon', coordinates: polygons.map((rings) => rings.map((ring) => ring.map(round))) };
}

/** The US Census Bureau's counties of 2017, the states and the nation, by SAME code. */
export function builtInCounties(): BuiltInRegion[] {
  const atlas = JSON.parse(readFileSync(require.resolve('us-atlas/counties-10m.json'), 'utf8')) as Topology;
  const [counties, states, nation] = ['counties', 'states', 'nation'].map(
    (layer) => (feature(atlas, atlas.objects[layer]) as unknown as Regions).features,
  );
  const coast = edgesOf(polygonsOf(nation[0].geometry));
  const [latitudes, edges] = [new Set(coast.map(([from]) => from[1])), new Set(coast.map(String))];
  // The first test spares making a text of most edges.
  const isCoast = (edge: [Position, Position]): boolean =>
    latitudes.has(edge[0][1]) && edges.has(String(edge));
  return [...counties, ...states, ...nation].map(
    ({ id = '', properties: { name = 'United States' }, geometry }) => {
      const polygons = polygonsOf(geometry);
      const isCounty = id.length > 2;
      const shore = isCounty ? edgesOf(polygons).filter(isCoast) : [];
      return {
        code: `0${id}`.padEnd(6, '0'),
        name: isCounty ? `${name}, ${stateLetters(id.slice(0, 2))}` : name,
        geometry: rounded([...polygons, ...shore.map(stripAlong)]),
      };
    },
  );
}
