import type { Area } from '../../matching/places';
import type { ChangeView } from '../import.dto';
import type { Change } from '../merging/plan';

const LONGEST_VALUE = 200;
const MOST_ITEMS = 5;
/** The names that the API and the columns have for them. */
const FIELD_NAMES: Partial<Record<string, string>> = {
  country: 'countryCode',
  language: 'languageCode',
  EMAIL: 'email',
  SMS: 'sms',
  FAX: 'fax',
};

export function fieldName(field: string): string {
  return FIELD_NAMES[field] ?? field;
}

function areaText({ name, geocode, geometry }: Area): string {
  if (geometry?.type === 'Point') return `${geometry.coordinates[1]}, ${geometry.coordinates[0]}`;
  return name ?? (geocode ? `${geocode.type} ${geocode.value}` : String(geometry?.type));
}

function textOf(value: unknown, field: string): string | null {
  if (value === null || typeof value === 'string') return value;
  if (!Array.isArray(value)) return JSON.stringify(value);
  const items = value
    .slice(0, MOST_ITEMS)
    .map((item) => (field === 'areas' ? areaText(item as Area) : textOf(item, '')));
  const more = value.length > MOST_ITEMS ? `; and ${value.length - MOST_ITEMS} more` : '';
  return items.join('; ') + more || null;
}

export function changeView(
  { field, topicId, from, to, kept }: Change,
  topicNames: Map<string, string>,
): ChangeView {
  const [before, after] = [from, to].map(
    (value) => textOf(value, field)?.slice(0, LONGEST_VALUE).toWellFormed() ?? null,
  );
  return {
    field: fieldName(field),
    topic: topicId && topicNames.get(topicId),
    from: before,
    to: after,
    kept,
  };
}
