import type { Area } from '../api/shapes.js';
import { language, t } from '../words/language.js';
import { COUNTRY_LETTERS } from '../words/packs.js';

const MOST_NAMED = 8;

/** From two or three letters. A code of no country stands for itself. */
export function countryName(code: string): string {
  const letters = COUNTRY_LETTERS[code.toUpperCase()] ?? code.toUpperCase();
  return (
    (/^[A-Z]{2}$/.test(letters) && new Intl.DisplayNames([language, 'en'], { type: 'region' }).of(letters)) ||
    code
  );
}

export function areaName({ name, geocode }: Area): string {
  if (name !== undefined || !geocode) return name ?? t.drawnArea;
  return /^ISO[23]$/.test(geocode.type) ? countryName(geocode.value) : `${geocode.value} (${geocode.type})`;
}

export function areaNames(areas: Area[]): string {
  const names = areas.slice(0, MOST_NAMED).map(areaName).join('; ');
  return areas.length > MOST_NAMED ? `${names}; +${areas.length - MOST_NAMED}` : names;
}
