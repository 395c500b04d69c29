import type { Box } from '../../matching/geometry/box';

/** The way from a datum to WGS 84, as the parameters of a Helmert transformation from the EPSG dataset. */
export interface Datum {
  /** What OGC, ESRI and EPSG call it, in lower case and with only its letters and digits. */
  names: RegExp;
  shift?: string;
  /**
   * Where other parameters fit better. The first that holds a point is used, and they are in the order in which GDAL
   * picks them. One with a meridian is left out for a projection about any other.
   */
  regions?: [box: Box, shift: string, meridian?: number][];
}

const PULKOVO_GERMANY = '24,-123,-94,0.02,-0.25,-0.13,1.1';
const RAUENBERG_83 = '612.4,77,440.2,-0.054,0.057,-2.797,2.55';
const POTSDAM_83 = '599.4,72.4,419.2,-0.062,-0.022,-2.723,6.46';
const SLOVAKIA = '485,169.5,483.8,7.786,4.398,4.103,0';

export const DATUMS = {
  /** With those that lie within two metres of it. */
  wgs84: {
    names:
      /^(wgs(19)?84|worldgeodeticsystem1984|etr[sf](19)?89|europeanterrestrialreference|regcan|redgeodesicadecanarias)/,
  },
  ed50: {
    names: /^(ed(19)?50|european(datum)?1950)$/,
    shift: '-87,-98,-121',
    regions: [
      [[-9.56, 36.95, -6.19, 42.16], '-74.292,-135.889,-104.967,-0.524,-0.136,0.61,-3.761', -9],
      [[-7.54, 35.26, 3.39, 43.56], '-131,-100.3,-163.4,-1.244,-0.02,-1.144,9.39'],
      [[1.12, 38.59, 4.39, 40.15], '-181.5,-90.3,-187.2,0.144,0.492,-0.394,17.57'],
      [[-9.37, 41.5, -4.5, 43.82], '-178.4,-83.2,-221.3,0.54,-0.532,-0.126,21.2'],
      [[-16.1, 47.42, 10.86, 63.89], '-89.5,-93.8,-123.1,0,0,-0.156,1.2'],
      [[-9.86, 41.15, 10.38, 51.56], '-84,-97,-117'],
    ],
  },
  dhdn: {
    names: /^(dhdn|deutscheshauptdreiecksnetz|potsdam$)/,
    shift: '598.1,73.7,418.2,0.202,0.045,-2.455,6.7',
    regions: [
      [[5.8, 47.2, 13.9, 50.34], '597.1,71.4,412.1,0.894,0.068,-1.563,7.58'],
      [[11.8, 50.34, 15.1, 54.8], RAUENBERG_83],
      [[9.9, 50.34, 11.8, 51.65], POTSDAM_83],
      [[5.8, 50.34, 11.8, 52.34], '584.8,67,400.3,0.105,0.013,-2.378,10.29'],
      [[5.8, 52.34, 11.8, 55.1], '590.5,69.5,411.6,-0.796,-0.052,-3.601,8.3'],
    ],
  },
  rd83: { names: /^(rd83|rauenberg(datum)?(19)?83)$/, shift: RAUENBERG_83 },
  pd83: { names: /^(pd83|potsdam(datum)?(19)?83)$/, shift: POTSDAM_83 },
  dbRef: {
    names: /^(dbref|deutschebahnreferencesystem)$/,
    shift: '584.9636,107.7175,413.8067,1.1155,0.2824,-3.1384,7.9922',
  },
  pulkovo83: {
    names: /^pulkovo1942(adj19)?83$/,
    shift: '26,-121,-78',
    regions: [[[9.92, 50.2, 15.04, 54.74], PULKOVO_GERMANY]],
  },
  jtsk03: { names: /jtsk03$/, shift: SLOVAKIA },
  sjtsk: {
    names:
      /^(sjtsk|(system)?jednotnetrigonometrickesitekatastralni|systemoftheunifiedtrigonometricalcadastralnetwork)(ferro)?$/,
    shift: '570.8,85.7,462.8,4.998,1.587,5.261,3.56',
    regions: [
      [[16.84, 47.7, 22.6, 48.85], SLOVAKIA],
      [[18.86, 48.85, 22.6, 49.65], SLOVAKIA],
    ],
  },
  amersfoort: { names: /^amersfoort$/, shift: '565.417,50.3319,465.552,-0.398957,0.343988,-1.8774,4.0725' },
  // proj4 has the next ones under other names than a .prj gives them, or with other parameters than EPSG's.
  belge72: {
    names: /^(reseaunational)?belge1972$/,
    shift: '-106.8686,52.2978,-103.7239,0.3366,-0.457,1.8422,-1.2747',
  },
  ntf: { names: /^(ntf|nouvelletriangulationfrancaise)(paris)?$/, shift: '-168,-60,320' },
  mgi: {
    names: /^(mgi|militargeographischeinstitut)(ferro)?$/,
    shift: '577.326,90.129,463.919,5.137,1.474,5.297,2.4232',
  },
  monteMario: { names: /^montemario(rome)?$/, shift: '-104.1,-49.1,-9.9,0.971,-2.917,0.714,-11.68' },
  hd72: { names: /^hungarian(datum)?1972$/, shift: '52.684,-71.194,-13.975,-0.312,-0.1063,-0.3729,1.0191' },
  tm75: { names: /^tm75$/, shift: '482.5,-130.6,564.6,-1.042,-0.214,-0.631,8.15' },
  ggrs87: { names: /^(ggrs|greekgeodeticreferencesystem)1987$/, shift: '-199.87,74.79,246.62' },
  pulkovo58: { names: /^pulkovo1942(adj19)?58$/, shift: '33.4,-146.6,-76.3,-0.359,-0.053,0.844,-0.84' },
  pulkovo42: { names: /^pulkovo1942$/, shift: '23.57,-140.95,-79.8,0,0.35,0.79,-0.22' },
} satisfies Record<string, Datum>;

export function datumNamed(name: string): Datum | undefined {
  const plain = name
    .toLowerCase()
    .replace(/^d_/, '')
    .replace(/[^a-z\d]/g, '');
  return Object.values<Datum>(DATUMS).find(({ names }) => names.test(plain));
}
