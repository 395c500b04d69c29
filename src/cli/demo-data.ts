export interface Grower {
  username: string;
  place: string;
  countryCode: string;
  languageCode: string;
  timeZone: string;
  area: object;
  expression?: string;
}

function rectangle(west: number, south: number, east: number, north: number): object {
  const corners = [
    [west, south],
    [east, south],
    [east, north],
    [west, north],
  ];
  return { geometry: { type: 'Polygon', coordinates: [[...corners, corners[0]]] } };
}

/** The demo's mail server has no such mailbox. */
export const MISSPELT = 'nursrey@example.org';

const SPAIN = { countryCode: 'ESP', timeZone: 'Europe/Madrid' };

export const GROWERS: Grower[] = [
  {
    ...{ username: 'orchard@example.org', place: 'south of Valencia', ...SPAIN, languageCode: 'SPA' },
    area: rectangle(-0.45, 39.2, -0.44, 39.21),
    expression: 'windSpeed > 60',
  },
  {
    ...{ username: 'greenhouse@example.org', place: 'north of Valencia', ...SPAIN, languageCode: 'ENG' },
    area: rectangle(-0.5, 39.6, -0.49, 39.61),
    expression: 'windSpeed > 100',
  },
  {
    ...{ username: MISSPELT, place: 'north of Valencia', ...SPAIN, languageCode: 'SPA' },
    area: rectangle(-0.4, 39.7, -0.39, 39.71),
  },
  {
    ...{ username: 'cooperative@example.org', place: 'all of Spain', ...SPAIN, languageCode: 'DEU' },
    area: { geocode: { type: 'ISO2', value: 'ES' } },
  },
  {
    ...{ username: 'hops@example.org', place: 'Žatec, Czechia', languageCode: 'CES' },
    ...{ countryCode: 'CZE', timeZone: 'Europe/Prague' },
    area: rectangle(13.5, 50.3, 13.51, 50.31),
    expression: 'windSpeed > 60',
  },
];

const SENDER = 'duty@example.org';
const HOUR_MS = 3_600_000;
const SOUTH = { name: 'Ribera Alta', polygon: '39,-1 39,0 39.4,0 39.4,-1 39,-1' };
const NORTH = { name: 'Camp de Túria', polygon: '39.5,-1 39.5,0 40,0 40,-1 39.5,-1' };
const WORDS = [
  { language: 'en', event: 'Gale', instruction: 'Secure nets and covers.' },
  { language: 'es', event: 'Viento fuerte', instruction: 'Asegure mallas y cubiertas.' },
  { language: 'de', event: 'Sturm', instruction: 'Sichern Sie Netze und Folien.' },
];

export interface Step {
  caption: string;
  msgType: 'Alert' | 'Update' | 'Cancel';
  severity: string;
  windSpeed: number;
  areas: (typeof SOUTH)[];
}

export const STEPS: Step[] = [
  {
    caption: 'A signed alert goes out: wind of 85 km/h, north and south of Valencia.',
    ...{ msgType: 'Alert', severity: 'Moderate', windSpeed: 85, areas: [SOUTH, NORTH] },
  },
  {
    caption: 'An update raises it to 110 km/h, which the greenhouse asked to hear of.',
    ...{ msgType: 'Update', severity: 'Severe', windSpeed: 110, areas: [SOUTH, NORTH] },
  },
  {
    caption: 'The storm leaves the south. Nobody in the north gets an all-clear.',
    ...{ msgType: 'Cancel', severity: 'Severe', windSpeed: 110, areas: [SOUTH] },
  },
];

/** One of the steps as CAP, for a storm that was first announced at `start`. It refers to the step before it. */
export function capOf(index: number, start: number): string {
  const { msgType, severity, windSpeed, areas } = STEPS[index];
  const time = (ms: number): string => `${new Date(ms).toISOString().slice(0, 19)}-00:00`;
  const sent = (step: number): string => time(start + step * 1000);
  const hour = (ahead: number): string => time((Math.ceil(start / HOUR_MS) + ahead) * HOUR_MS);
  const isEnd = msgType === 'Cancel';
  const blocks = WORDS.map(
    ({ language, event, instruction }) => `<info>
      <language>${language}</language><category>Met</category><event>${event}</event>
      ${isEnd ? '<responseType>AllClear</responseType>' : ''}
      <urgency>Expected</urgency><severity>${severity}</severity><certainty>Likely</certainty>
      <onset>${hour(2)}</onset><expires>${hour(10)}</expires>
      ${isEnd ? '' : `<instruction>${instruction}</instruction>`}
      <parameter><valueName>windSpeed</valueName><value>${windSpeed}</value></parameter>
      ${areas.map(({ name, polygon }) => `<area><areaDesc>${name}</areaDesc><polygon>${polygon}</polygon></area>`).join('')}
    </info>`,
  );
  return `<alert xmlns="urn:oasis:names:tc:emergency:cap:1.2">
    <identifier>storm-${index}</identifier><sender>${SENDER}</sender><sent>${sent(index)}</sent>
    <status>Actual</status><msgType>${msgType}</msgType><scope>Public</scope>
    ${index > 0 ? `<references>${SENDER},storm-${index - 1},${sent(index - 1)}</references>` : ''}
    ${blocks.join('')}
  </alert>`;
}
