import type { Area } from '../api/shapes.js';
import { t } from '../words/language.js';

const MOST_NAMED = 8;

export function areaName({ name, geocode }: Area): string {
  return name ?? (geocode ? `${geocode.value} (${geocode.type})` : t.drawnArea);
}

export function areaNames(areas: Area[]): string {
  const names = areas.slice(0, MOST_NAMED).map(areaName).join('; ');
  return areas.length > MOST_NAMED ? `${names}; +${areas.length - MOST_NAMED}` : names;
}
