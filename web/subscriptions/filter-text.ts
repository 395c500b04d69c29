import type { Descriptor, Topic, Value } from '../api/shapes.js';
import { Kind, kindOf, labelOf, showValue } from '../kit/descriptors.js';
import { t } from '../words/language.js';

export type Operator = keyof typeof t.operators;
export type Junction = keyof typeof t.junctions;

export interface Condition {
  descriptor: Descriptor;
  operator: Operator;
  value: Value;
}

/** As much of the expression language as the builder shows: comparisons, all joined in one way. */
export interface Filter {
  junction: Junction;
  conditions: Condition[];
}

const ORDERED: Operator[] = ['>=', '>', '<=', '<', '==', '!='];

export const OPERATORS: Record<Kind, Operator[]> = {
  number: ORDERED,
  date: ORDERED,
  code: ['==', '!=', '>=', '<='],
  text: ['==', '!=', 'contains'],
  flag: ['=='],
};

const SYNONYMS: Partial<Record<string, string>> = {
  ...{ '≥': '>=', '≤': '<=', '≠': '!=', '=': '==' },
  ...{ and: '&&', or: '||' },
};

/** Only the commoner forms of what the server reads. A filter in any other is edited as text. */
const TEXT = String.raw`"(?:[^"\\\p{Cc}]|\\["\\])*"|[“„][^"＂“”„‟″\\\p{Cc}]*[“”]`;
const LITERAL = String.raw`${TEXT}|[-−–]?(?:0|[1-9]\d*)(?:\.\d+)?|true|false`;
const COMPARISON = String.raw`\$?(?<name>\w+)\s*(?<operator>[<>!=]=|[<>=≥≤≠])\s*(?<value>${LITERAL})`;
const CONTAINS = String.raw`contains\(\$?(?<text>\w+),\s*(?<part>${LITERAL})\)`;
const STEP = new RegExp(
  String.raw`\s*(?:${COMPARISON}|${CONTAINS})\s*(?:(?<junction>&&|\|\||\b(?:and|or)\b)|;?\s*$)`,
  'giuy',
);

function plainSign(written: string): string {
  return SYNONYMS[written.toLowerCase()] ?? written;
}

function valueOf(literal: string): Value {
  if (/^[“„]/.test(literal)) return literal.slice(1, -1);
  return JSON.parse(literal.startsWith('"') ? literal : literal.toLowerCase().replace(/[−–]/, '-')) as Value;
}

/** The one that is spelt so, or else the only one that is in another case. */
function spelt<T>(written: Value, choices: T[], textOf: (choice: T) => Value): T | undefined {
  const alike = choices.filter((one) => String(textOf(one)).toLowerCase() === String(written).toLowerCase());
  return alike.length === 1 ? alike[0] : alike.find((one) => textOf(one) === written);
}

export function descriptorsOf({ parameterDescriptors }: Topic): Descriptor[] {
  return [...parameterDescriptors, { name: 'messageType', type: 'String' }];
}

export function writeFilter({ junction, conditions }: Filter): string {
  return conditions
    .map(({ descriptor: { name }, operator, value }) =>
      operator === 'contains'
        ? `contains(${name}, ${JSON.stringify(value)})`
        : `${name} ${operator} ${JSON.stringify(value)}`,
    )
    .join(` ${junction} `);
}

/** Undefined for an expression that the builder could not write back with the same meaning. */
export function readFilter(expression: string, topic: Topic): Filter | undefined {
  const steps = [...expression.matchAll(STEP)];
  if (
    steps
      .map(([text]) => text)
      .join('')
      .trim() !== expression.trim()
  )
    return undefined;
  const conditions: Condition[] = [];
  const junctions = new Set<Junction>();
  for (const { groups } of steps) {
    const found = groups as Partial<Record<string, string>>;
    const { operator: sign = 'contains', part = '', junction } = found;
    const descriptor = spelt(found.name ?? found.text ?? '', descriptorsOf(topic), ({ name }) => name);
    const operator = descriptor && OPERATORS[kindOf(descriptor)].find((one) => one === plainSign(sign));
    const value = valueOf(found.value ?? part);
    // A field would trim it.
    if (!operator || String(value).trim() !== String(value) || value === '') return undefined;
    conditions.push({
      descriptor,
      operator,
      value: spelt(value, descriptor.validValues ?? [], (one) => one) ?? value,
    });
    if (junction) junctions.add(plainSign(junction) as Junction);
  }
  return junctions.size > 1 ? undefined : { junction: [...junctions].at(0) ?? '&&', conditions };
}

export function filterInWords({ junction, conditions }: Filter): string {
  return conditions
    .map(
      ({ descriptor, operator, value }) =>
        `${labelOf(descriptor)} ${t.operators[operator]} ${showValue(descriptor, value)}`,
    )
    .join(` ${t.joiners[junction]} `);
}
