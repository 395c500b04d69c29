import { invalid, pathTo, quote } from '../platform/errors/problem';
import { LIMITS } from '../platform/limits';
import { isDay, MOMENT_HINT, parseMoment } from '../platform/time/timestamps';
import { findByName, spellingsOf } from './spelling';

export const PARAMETER_TYPES = [
  'Integer',
  'Long',
  'Float',
  'Double',
  'String',
  'Boolean',
  'Date',
  'CodeList',
] as const;
export type ParameterType = (typeof PARAMETER_TYPES)[number];

/** A Date is kept as its ISO 8601 text. */
export type Value = number | string | boolean;

export interface NamedValue {
  name: string;
  value: Value;
}

/** Describes a parameter or a feature of a topic. */
export interface Descriptor {
  name: string;
  type: ParameterType;
  required: boolean;
  description?: string;
  /** What messages call it, by language. */
  labels?: Record<string, string>;
  /** What messages call its values: by value, and then by language. */
  valueLabels?: Record<string, Record<string, string>>;
  unit?: string;
  defaultValue?: Value;
  minimumValue?: Value;
  maximumValue?: Value;
  validValues?: Value[];
}

const LARGEST_FLOAT = 3.4028235e38;

export function isNumeric(type: ParameterType): boolean {
  return ['Integer', 'Long', 'Float', 'Double'].includes(type);
}

export function isText(type: ParameterType): boolean {
  return type === 'String' || type === 'CodeList';
}

/** Milliseconds since 1970. A bare day counts from midnight UTC. */
export function timeOf(text: string): number | undefined {
  return parseMoment(isDay(text) ? `${text}T00:00Z` : text)?.getTime();
}

const TYPES: Record<ParameterType, { expected: string; holds(value: unknown): boolean }> = {
  Integer: {
    expected: 'a whole number from -2147483648 to 2147483647',
    holds: (value) => typeof value === 'number' && (value | 0) === value,
  },
  Long: { expected: `a whole number within ±${Number.MAX_SAFE_INTEGER}`, holds: Number.isSafeInteger },
  Float: {
    expected: `a number within ±${LARGEST_FLOAT}`,
    holds: (value) => typeof value === 'number' && Math.abs(value) <= LARGEST_FLOAT,
  },
  Double: { expected: 'a number', holds: Number.isFinite },
  String: {
    expected: `text of at most ${LIMITS.textLength} characters`,
    holds: (value) => typeof value === 'string' && value.length <= LIMITS.textLength,
  },
  Boolean: { expected: 'true or false', holds: (value) => typeof value === 'boolean' },
  Date: {
    expected: `a day such as 2030-01-15, or ${MOMENT_HINT}`,
    holds: (value) => typeof value === 'string' && timeOf(value) !== undefined,
  },
  CodeList: { expected: 'a code, as text', holds: (value) => typeof value === 'string' },
};

/** The value in a form that `<` and `===` compare rightly. */
export function comparable(type: ParameterType, value: Value): Value {
  return type === 'Date' && typeof value === 'string' ? (timeOf(value) ?? value) : value;
}

const positions = new WeakMap<Value[], Map<Value, number>>();

/** Where the value stands among the descriptor's valid values, if it is one of them. */
export function positionAmongValid({ type, validValues }: Descriptor, value: Value): number | undefined {
  if (!validValues) return undefined;
  if (isText(type)) return spellingsOf(validValues, String).indexOf(String(value));
  let byValue = positions.get(validValues);
  if (!byValue) {
    byValue = new Map(validValues.map((valid, index) => [comparable(type, valid), index]));
    positions.set(validValues, byValue);
  }
  return byValue.get(comparable(type, value));
}

/** A valid text as the topic spells it, which is how labels and templates know it. */
export function asDeclared(descriptor: Descriptor, value: Value): Value {
  const position = isText(descriptor.type) ? positionAmongValid(descriptor, value) : undefined;
  return position === undefined ? value : (descriptor.validValues?.[position] ?? value);
}

/** Why the value does not fit the descriptor, if it does not. */
export function faultOf(descriptor: Descriptor, value: unknown): string | undefined {
  const { type, minimumValue, maximumValue, validValues } = descriptor;
  if (!TYPES[type].holds(value)) return `must be ${TYPES[type].expected}, not ${quote(value)}`;
  const given = comparable(type, value as Value);
  if (minimumValue !== undefined && given < comparable(type, minimumValue)) {
    return `must be at least the minimum ${quote(minimumValue)}, not ${quote(value)}`;
  }
  if (maximumValue !== undefined && given > comparable(type, maximumValue)) {
    return `must be at most the maximum ${quote(maximumValue)}, not ${quote(value)}`;
  }
  if (validValues && positionAmongValid(descriptor, value as Value) === undefined) {
    return `must be one of ${validValues.map(quote).join(', ')}, not ${quote(value)}`;
  }
  return undefined;
}

/** For places that hold only text, such as a spreadsheet's cell. Anything else is left for `faultOf` to name. */
export function valueFromText(type: ParameterType, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  if (isNumeric(type) && /^-?\d+(\.\d+)?$/.test(value)) return Number(value);
  if (type === 'Boolean' && /^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  return value;
}

/**
 * Checks values against their descriptors. The result holds the given ones only, spelt as they are declared.
 * An undeclared one is refused, unless there is `keepsUndeclared` to say whether it stays.
 */
export function checkValues(
  descriptors: readonly Descriptor[],
  given: readonly { name: string; value: unknown }[],
  path: string,
  keepsUndeclared?: (name: string, value: unknown, path: string) => boolean,
): NamedValue[] {
  const seen = new Set<string>();
  const values = given.flatMap(({ name: written, value }, index): NamedValue[] => {
    const at = pathTo(path, index);
    const descriptor = findByName(descriptors, written);
    const name = descriptor?.name ?? written;
    if (seen.has(name)) throw invalid(pathTo(at, 'name'), `${name} is given twice`);
    seen.add(name);
    if (!descriptor) {
      if (keepsUndeclared) return keepsUndeclared(name, value, at) ? [{ name, value: value as Value }] : [];
      const known = descriptors.map((candidate) => candidate.name).join(', ') || 'none';
      throw invalid(pathTo(at, 'name'), `${quote(name)} is not declared by the topic, which has ${known}`);
    }
    const fault = faultOf(descriptor, value);
    if (fault) throw invalid(pathTo(at, 'value'), `${name} ${fault}`);
    return [{ name, value: asDeclared(descriptor, value as Value) }];
  });
  const missing = descriptors.find(
    ({ name, required, defaultValue }) => required && defaultValue === undefined && !seen.has(name),
  );
  if (missing) throw invalid(path, `${missing.name} is required by the topic`);
  return values;
}

export function withDefaults(
  descriptors: readonly Descriptor[],
  values: readonly NamedValue[],
): NamedValue[] {
  const defaults = descriptors.flatMap(({ name, defaultValue }) =>
    defaultValue === undefined || values.some((given) => given.name === name)
      ? []
      : [{ name, value: defaultValue }],
  );
  return [...values, ...defaults];
}
