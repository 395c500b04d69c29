import { countryName } from '../areas/names.js';
import { c } from '../words/console.js';

export const SOURCES = 'admin/cap-sources';

interface Region {
  id: string;
  name: string;
  code?: string;
}

export interface Preset {
  id: string;
  name: string;
  /** Without it, each region is a country. */
  country?: string;
  regions: Region[];
  termsUrl: string;
}

export interface Source {
  id: string;
  name: string;
  preset?: string;
  region?: string;
  topic: string;
  intervalSeconds: number;
  enabled: boolean;
  health: 'ok' | 'degraded' | 'failing' | 'stale' | 'pending' | 'disabled';
  explanation: string;
  unplaced: number;
  alertsTaken: number;
  lastSuccessAt?: string;
  shapesError?: string;
  failedEntries: unknown[];
  warnings: string[];
}

export function isTroubled({ health }: Source): boolean {
  return ['degraded', 'failing', 'stale'].includes(health);
}

export function agencyName({ id, name }: Preset): string {
  const known: Partial<Record<string, string>> = c.sources.agencies;
  return known[id] ?? name;
}

export function sourceName(source: Source, presets: Preset[]): string {
  const preset = presets.find(({ id }) => id === source.preset);
  if (!preset) return source.name;
  const region = preset.regions.find(({ id }) => id === source.region);
  const country = region ? region.code : preset.country;
  return [country ? countryName(country) : (region?.name ?? []), agencyName(preset)].flat().join(' · ');
}
