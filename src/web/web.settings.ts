import { provideSettings } from '../platform/config/provide-settings';
import { duration, SettingReader, text } from '../platform/config/setting-readers';
import { Rate, rate } from '../platform/rates/rate-limits';

export interface Tiles {
  url: string;
  /** As a content security policy names their host. */
  source: string;
  attribution?: string;
  attributionUrl?: string;
}

export abstract class WebSettings {
  abstract readonly tiles?: Tiles;
  /** Requests for a sign-in link from one IP address. */
  abstract readonly signInRate: Rate;
  abstract readonly sessionLifetimeMs: number;
}

/** Its tile usage policy asks for this credit, and that no program uses its server by default. */
const OPENSTREETMAP: Tiles = {
  url: 'https://tile.openstreetmap.org/{z}/{x}/{y}.png',
  source: 'https://tile.openstreetmap.org',
  attribution: '© OpenStreetMap contributors',
  attributionUrl: 'https://www.openstreetmap.org/copyright',
};

const tileTemplate: SettingReader<Tiles> = (url) => {
  if (url.toLowerCase() === 'openstreetmap') return OPENSTREETMAP;
  const origin = /^https?:\/\/(\{s\}\.)?[a-z\d.-]+(:\d+)?(?=\/)/i.exec(url)?.[0];
  const names = [...url.matchAll(/\{-?([^}]*)\}/g)].map(([, name]) => name);
  const isComplete = ['z', 'x', 'y'].every((name) => names.includes(name));
  if (!origin || !isComplete || names.some((name) => !/^[zxysr]$/.test(name)))
    throw new Error('must be a tile URL such as https://tiles.example.org/{z}/{x}/{y}.png, or openstreetmap');
  return { url, source: origin.replace('{s}', '*') };
};

export const webSettings = provideSettings(WebSettings, (source) => {
  const { optional, setting, isSet } = source;
  const tiles = optional('MAP_TILE_URL', tileTemplate);
  const attribution = optional('MAP_ATTRIBUTION', text);
  if (attribution && !isSet('MAP_TILE_URL')) source.refuse('MAP_TILE_URL is required with MAP_ATTRIBUTION');
  return {
    tiles: tiles && { attribution, ...tiles },
    signInRate: setting('SIGN_IN_RATE', rate, '120/10m'),
    sessionLifetimeMs: setting('SESSION_LIFETIME', duration(60_000, 3650), '30d'),
  };
});
