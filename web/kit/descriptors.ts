import type { Descriptor, Topic, Value } from '../api/shapes.js';
import { formatNumber, inLanguage, language, t } from '../words/language.js';
import type { Option } from './buttons.js';

export type Kind = 'number' | 'text' | 'flag' | 'date' | 'code';

const KINDS: Partial<Record<string, Kind>> = {
  String: 'text',
  Boolean: 'flag',
  Date: 'date',
  CodeList: 'code',
};

export function kindOf({ type }: Descriptor): Kind {
  return KINDS[type.replace(/.*\./, '')] ?? 'number';
}

export function topicTitle(topics: Topic[], name: string): string {
  const { titles, description } = topics.find((topic) => topic.name === name) ?? {};
  return inLanguage(titles) ?? description ?? name.replace(/^https?:.*[/#](?=.)/, '');
}

export function topicOptions(topics: Topic[]): Option[] {
  return topics
    .map(({ name }) => [name, topicTitle(topics, name)] as const)
    .sort((a, b) => a[1].localeCompare(b[1]));
}

export function labelOf({ name, labels }: Descriptor): string {
  const known: Partial<Record<string, string>> = t.descriptors;
  return (Object.hasOwn(known, name) ? known[name] : undefined) ?? inLanguage(labels) ?? name;
}

export function unitOf({ unit }: Descriptor): string | undefined {
  return unit === 'degrees' ? '°' : unit;
}

export function showValue(descriptor: Descriptor, value: Value): string {
  const labels = descriptor.valueLabels?.[String(value)];
  // The value itself says more than a label in a third language.
  const label = labels?.[language] ?? labels?.en;
  if (label) return label;
  if (typeof value === 'boolean') return value ? t.yes : t.no;
  const unit = unitOf(descriptor) ?? '';
  return [typeof value === 'number' ? formatNumber(value) : value, unit].join(unit === '°' ? '' : ' ').trim();
}
