import { invalid, quote } from '../../platform/errors/problem';
import { foldWords } from '../../platform/text/fold';
import { GEOCODE_URLS, geocodesOf, METEOALARM } from './meteoalarm';
import { NWS } from './nws';
import type { Preset, Region } from './preset';

const AEMET: Preset = {
  id: 'aemet',
  country: 'ES',
  name: 'AEMET (Spain)',
  feedUrl: () => 'https://www.aemet.es/documentos_d/eltiempo/prediccion/avisos/rss/CAP_AFAE_wah_RSS.xml',
  // A withdrawal expires as it is issued, and may be listed nowhere. But the withdrawn warning leaves the archive.
  fullState: true,
  stateLinks: /\.(tar|tar\.gz|tgz)($|\?)/i,
  credit: { text: '© AEMET', url: 'https://www.aemet.es' },
  termsUrl: 'https://www.aemet.es/es/nota_legal',
};

const CHMI: Preset = {
  id: 'chmi',
  country: 'CZ',
  name: 'Czech Hydrometeorological Institute (Czechia)',
  feedUrl: () => 'https://vystrahy-cr.chmi.cz/data2/XOCZ50_OKPR.xml',
  urls: () => GEOCODE_URLS,
  shapes: (urls) => geocodesOf(urls, 'CZ'),
  // A bulletin that is gone has been replaced, and its warnings may well go on.
  fullState: false,
  isBulletin: true,
  credit: { text: 'Český hydrometeorologický ústav (CC BY 4.0)', url: 'https://www.chmi.cz' },
  termsUrl: 'https://creativecommons.org/licenses/by/4.0/',
};

const DWD: Preset = {
  id: 'dwd',
  country: 'DE',
  name: 'Deutscher Wetterdienst (Germany, weather)',
  feedUrl: () =>
    'https://opendata.dwd.de/weather/alerts/cap/COMMUNEUNION_DWD_STAT/Z_CAP_C_EDZW_LATEST_PVW_STATUS_PREMIUMDWD_COMMUNEUNION_MUL.zip',
  fullState: true,
  credit: { text: 'Deutscher Wetterdienst', url: 'https://www.dwd.de' },
  termsUrl: 'https://www.dwd.de/copyright',
};

const MOWAS: Preset = {
  id: 'mowas',
  country: 'DE',
  name: 'MoWaS (Germany, civil protection)',
  feedUrl: () => 'https://warnung.bund.de/api31/mowas/mapData.json',
  urls: (feedUrl) => ({ messages: new URL('../warnings', feedUrl).href }),
  credit: {
    text: 'Bundesamt für Bevölkerungsschutz und Katastrophenhilfe (MoWaS)',
    url: 'https://warnung.bund.de',
  },
  creditsSender: true,
  termsUrl: 'https://warnung.bund.de',
};

export const PRESETS: readonly Preset[] = [NWS, METEOALARM, AEMET, CHMI, DWD, MOWAS];

export function presetOf(id: string): Preset {
  const preset = PRESETS.find((one) => one.id === id.toLowerCase());
  if (preset) return preset;
  throw invalid('preset', `must be one of ${PRESETS.map((one) => one.id).join(', ')}, not ${quote(id)}`);
}

/** By its id, its name or its ISO code, in any case. */
export function regionOf({ id: preset, regions, needsRegion }: Preset, given?: string): Region | undefined {
  if (given === undefined && !needsRegion) return undefined;
  if (!regions) throw invalid('region', `must be left out, since ${preset} covers its whole country`);
  const choices = regions.map(({ id }) => id).join(', ');
  if (given === undefined)
    throw invalid('region', `is required for ${preset}, and must be one of ${choices}`);
  const region = regions.find(({ id, name, code = id }) =>
    [id, name, code].map(foldWords).includes(foldWords(given)),
  );
  if (region) return region;
  throw invalid('region', `must be one of ${choices}, or the name of one, not ${quote(given)}`);
}
