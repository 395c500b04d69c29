import { Datum, DATUMS } from './datums';

/** A PROJ definition that says nothing of the datum, and the datum. */
type System = [definition: string, datum: Datum];

const { wgs84, ed50, dhdn, rd83, pd83, dbRef, pulkovo83, sjtsk, jtsk03, amersfoort } = DATUMS;
const KROVAK = '+proj=krovak +lat_0=49.5 +lon_0=24.8333333333333 +k=0.9999 +ellps=bessel';
const DUTCH = '+proj=sterea +lat_0=52.1561605555556 +lon_0=5.38763888888889 +k=0.9999079 +ellps=bessel';

const degrees = (ellipsoid: string): string => `+proj=longlat +ellps=${ellipsoid}`;
const utm = (zone: number, ellipsoid = 'GRS80'): string => `+proj=utm +zone=${zone} +ellps=${ellipsoid}`;
/** Eastings begin with the number of the zone, as they do in Gauss-Krüger. */
const prefixedUtm = (zone: number): string =>
  `+proj=tmerc +lon_0=${zone * 6 - 183} +k=0.9996 +x_0=${zone}500000 +ellps=GRS80`;
const gaussKruger = (zone: number, ellipsoid = 'bessel', meridian = zone * 3): string =>
  `+proj=tmerc +lon_0=${meridian} +k=1 +x_0=${zone}500000 +ellps=${ellipsoid}`;

const SYSTEMS = new Map<number, System>();

function define(codes: number[], definition: string, datum: Datum): void {
  for (const code of codes) SYSTEMS.set(code, [definition, datum]);
}

/** Zones whose codes follow each other. */
function defineZones(
  firstCode: number,
  [firstZone, lastZone]: [number, number],
  definitionOf: (zone: number) => string,
  datum: Datum,
): void {
  for (let zone = firstZone; zone <= lastZone; zone++)
    define([firstCode + zone - firstZone], definitionOf(zone), datum);
}

// The world and Europe
defineZones(32601, [1, 60], (zone) => utm(zone, 'WGS84'), wgs84);
defineZones(32701, [1, 60], (zone) => `${utm(zone, 'WGS84')} +south`, wgs84);
define([3857, 3785, 900913, 102100], '+proj=merc +a=6378137 +b=6378137', wgs84);
define([3035], '+proj=laea +lat_0=52 +lon_0=10 +x_0=4321000 +y_0=3210000 +ellps=GRS80', wgs84);
define(
  [3034],
  '+proj=lcc +lat_0=52 +lon_0=10 +lat_1=35 +lat_2=65 +x_0=4000000 +y_0=2800000 +ellps=GRS80',
  wgs84,
);
defineZones(25828, [28, 37], utm, wgs84);
defineZones(3040, [28, 37], utm, wgs84);

// Spain
define([4230], degrees('intl'), ed50);
defineZones(23028, [28, 32], (zone) => utm(zone, 'intl'), ed50);
defineZones(4082, [27, 28], utm, wgs84);

// Germany
defineZones(5554, [31, 33], utm, wgs84);
define([5649, 5651], prefixedUtm(31), wgs84);
define([4647, 5652], prefixedUtm(32), wgs84);
define([5650, 5653], prefixedUtm(33), wgs84);
define([8395], '+proj=tmerc +lon_0=9 +k=1 +x_0=500000 +ellps=GRS80', wgs84);
define(
  [4839, 5243],
  '+proj=lcc +lat_0=51 +lon_0=10.5 +lat_1=48.6666666666667 +lat_2=53.6666666666667 +ellps=GRS80',
  wgs84,
);
define([4314], degrees('bessel'), dhdn);
for (const first of [31462, 31466, 5676]) defineZones(first, [2, 5], gaussKruger, dhdn);
define(
  [3068],
  '+proj=cass +lat_0=52.4186482777778 +lon_0=13.6272036666667 +x_0=40000 +y_0=10000 +ellps=bessel',
  dhdn,
);
defineZones(5682, [2, 5], gaussKruger, dbRef);
for (const first of [3396, 5666]) defineZones(first, [3, 4], gaussKruger, pd83);
for (const first of [3398, 5668]) defineZones(first, [4, 5], gaussKruger, rd83);
for (const first of [2397, 5673]) defineZones(first, [3, 5], (zone) => gaussKruger(zone, 'krass'), pulkovo83);
for (const first of [3834, 5664])
  defineZones(first, [2, 3], (zone) => gaussKruger(zone, 'krass', zone * 6 - 3), pulkovo83);

// Czechia and Slovakia
define([4156], degrees('bessel'), sjtsk);
define([5514, 5513, 5221, 2065, 102067], KROVAK, sjtsk);
define([8353, 8352], KROVAK, jtsk03);

// The Netherlands
define([4289], degrees('bessel'), amersfoort);
define([28992, 7415], `${DUTCH} +x_0=155000 +y_0=463000`, amersfoort);
define([28991], DUTCH, amersfoort);

/** WGS 84, and the European, Canarian and North American datums that lie within two metres of it. */
export const DEGREE_CODES = [4326, 4979, 4258, 4937, 4081, 4269];

export function epsgSystem(code: number): System | undefined {
  return SYSTEMS.get(code);
}
