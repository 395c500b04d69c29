import type { Descriptor, NamedValue, Topic, Value } from '../api/shapes.js';
import { formatNumber, inLanguage, language, t } from '../words/language.js';
import { field, Option, select } from './controls.js';
import { h } from './dom.js';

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
  return inLanguage(topics.find((topic) => topic.name === name)?.titles) ?? name;
}

export function topicOptions(topics: Topic[]): Option[] {
  return topics
    .map(({ name }) => [name, topicTitle(topics, name)] as const)
    .sort((a, b) => a[1].localeCompare(b[1]));
}

export function labelOf({ name, labels }: Descriptor): string {
  const known: Partial<Record<string, string>> = t.descriptors;
  return inLanguage(labels) ?? (Object.hasOwn(known, name) ? known[name] : undefined) ?? name;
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

export interface ValueInput {
  control: HTMLInputElement | HTMLSelectElement;
  /** Undefined while it is empty. */
  read: () => Value | undefined;
}

/** The control that suits a parameter's type. */
export function valueInput(descriptor: Descriptor, value?: Value): ValueInput {
  const kind = kindOf(descriptor);
  const listed = kind === 'flag' ? [true, false] : (descriptor.validValues ?? []);
  const text = String(value ?? '');
  if (listed.length > 0) {
    const choices = value === undefined || listed.includes(value) ? listed : [...listed, value];
    const options = choices.map((one) => [String(one), showValue(descriptor, one)] as const);
    const control = select([['', '–'], ...options], text);
    return { control, read: () => choices.find((one) => String(one) === control.value) };
  }
  // A date control would drop a time of day that was set through the API.
  const isDay = kind === 'date' && !/[T ]/.test(text);
  const type = kind === 'number' ? 'number' : isDay ? 'date' : 'text';
  const control = h('input', { type, step: 'any', value: text });
  const read = (): Value | undefined => {
    if (!control.value.trim()) return undefined;
    return kind === 'number' ? control.valueAsNumber : control.value.trim();
  };
  return { control, read };
}

/** A field for each of a topic's parameters or features. */
export function valueFields(
  descriptors: Descriptor[],
  values: NamedValue[] = [],
): { element: HTMLElement; read: () => NamedValue[] } {
  const inputs = descriptors.map((descriptor) => {
    const { name, required = false, defaultValue } = descriptor;
    const { control, read } = valueInput(descriptor, values.find((one) => one.name === name)?.value);
    control.required = required && defaultValue === undefined;
    const unit = unitOf(descriptor);
    return { name, read, element: field(labelOf(descriptor) + (unit ? ` (${unit})` : ''), control) };
  });
  return {
    element: h(
      'div',
      'grid',
      inputs.map(({ element }) => element),
    ),
    read: () =>
      inputs.flatMap(({ name, read }) => {
        const value = read();
        return value === undefined ? [] : { name, value };
      }),
  };
}
