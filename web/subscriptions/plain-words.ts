// The API names a field by its path, in English. These say the same to someone who has never seen the API.
import { ApiError } from '../api/client.js';
import type { Area } from '../api/shapes.js';
import { areaName } from '../areas/names.js';
import { Mistake } from '../kit/errors.js';
import { filled, t } from '../words/language.js';

function areaAt(path: string, areas: Area[]): Area | undefined {
  const index = /^restrictions\.areas\[(\d+)\]/.exec(path)?.[1];
  return index === undefined ? undefined : areas.at(Number(index));
}

export function plainError(error: unknown, areas: Area[]): unknown {
  const path = (error instanceof ApiError && error.errors.at(0)?.path) || '';
  const area = areaAt(path, areas);
  if (area) return new Mistake(filled(t.mistakes.area, { name: areaName(area) }));
  return path.startsWith('quietHours') ? new Mistake(t.mistakes.quietHours) : error;
}

export function plainWarnings(warnings: string[], areas: Area[]): string[] {
  const plain = warnings.map((warning) => {
    const area = areaAt(warning, areas);
    if (area)
      return filled(area.geometry ? t.mistakes.outline : t.mistakes.shapeless, { name: areaName(area) });
    return warning.startsWith('channelTypes') ? t.mistakes.onlyInbox : warning;
  });
  return [...new Set(plain)];
}
