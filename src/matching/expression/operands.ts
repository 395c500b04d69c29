import { quote } from '../../platform/errors/problem';
import {
  asDeclared,
  comparable,
  Descriptor,
  faultOf,
  isNumeric,
  positionAmongValid,
  timeOf,
  Value,
} from '../parameters';
import { DASHES, foldText, spellingsOf } from '../spelling';
import { ExpressionError, Node, positionOf } from './parse';
import { isUnitOf } from './units';

/** An info element's values by name, with defaults filled in. */
export type Facts = ReadonlyMap<string, Value>;

export type Kind = 'number' | 'text' | 'true or false' | 'date' | 'code';

export interface Operand {
  kind: Kind;
  /** Undefined when the parameter is missing. */
  read: (facts: Facts) => Value | undefined;
}

export function kindOf({ type }: Descriptor): Kind {
  if (isNumeric(type)) return 'number';
  if (type === 'Boolean') return 'true or false';
  if (type === 'Date') return 'date';
  return type === 'CodeList' ? 'code' : 'text';
}

/** Case counts only where the topic itself tells two values apart by it. */
export function ignoresCase({ type, validValues }: Descriptor): boolean {
  return type === 'String' && !(validValues && spellingsOf(validValues, String).differOnlyByCase);
}

/** Codes compare by their place in the list, so that `severity >= "Severe"` means what it says. */
function ordered(descriptor: Descriptor, value: Value): Value | undefined {
  return descriptor.type === 'CodeList'
    ? positionAmongValid(descriptor, value)
    : comparable(descriptor.type, value);
}

/** Works a parameter's value out once for an element, however many comparisons and filters ask for it. */
function derived<T>(derive: (value: Value) => T): (facts: Facts, name: string) => T | undefined {
  const known = new WeakMap<Facts, Map<string, T>>();
  return (facts, name) => {
    const value = facts.get(name);
    if (value === undefined) return undefined;
    const byName = known.get(facts) ?? new Map<string, T>();
    if (!byName.has(name)) known.set(facts, byName.set(name, derive(value)));
    return byName.get(name);
  };
}

export const foldedText = derived((value) => foldText(String(value)));
const time = derived((value) => comparable('Date', value));

export function parameterOperand(descriptor: Descriptor, isFolded: boolean): Operand {
  return {
    kind: kindOf(descriptor),
    read: (facts) => {
      if (isFolded) return foldedText(facts, descriptor.name);
      if (descriptor.type === 'Date') return time(facts, descriptor.name);
      const value = facts.get(descriptor.name);
      return value === undefined ? undefined : ordered(descriptor, value);
    },
  };
}

function literalOf(node: Node): { value: unknown; unit?: string } | undefined {
  if (node.type === 'Literal') return node;
  if (node.type !== 'UnaryExpression' || !['-', '+'].includes(node.operator)) return undefined;
  const inner = literalOf(node.argument);
  if (typeof inner?.value !== 'number') return undefined;
  return { value: node.operator === '-' ? -inner.value : inner.value, unit: inner.unit };
}

function misfitOf(descriptor: Descriptor, value: unknown): string | undefined {
  const kind = kindOf(descriptor);
  // A threshold may lie between whole numbers or outside the parameter's range.
  if (kind === 'number') return typeof value === 'number' ? undefined : `is a number, not ${quote(value)}`;
  if (kind === 'date' && typeof value === 'string' && timeOf(value) !== undefined) return undefined;
  return faultOf(descriptor, value);
}

/** A constant that is compared with the parameter `descriptor`. */
export function constantOperand(node: Node, descriptor: Descriptor, isFolded: boolean): Operand {
  const { name, unit } = descriptor;
  const literal = literalOf(node);
  if (!literal) throw new ExpressionError(`Expected a value to compare ${name} with`, positionOf(node));
  const isDate = descriptor.type === 'Date' && typeof literal.value === 'string';
  const given = isDate
    ? String(literal.value).replace(DASHES, '-').replace(/\s/g, ' ').trim()
    : literal.value;
  const misfit = misfitOf(descriptor, given);
  if (misfit) throw new ExpressionError(`${name} ${misfit},`, positionOf(node));
  if (literal.unit && !isUnitOf(descriptor, literal.unit)) {
    const measure = unit ? `is measured in ${unit}` : 'has no unit';
    throw new ExpressionError(`${name} ${measure}, so ${quote(literal.unit)} cannot stand`, positionOf(node));
  }
  const value = isFolded
    ? foldText(String(given))
    : ordered(descriptor, asDeclared(descriptor, given as Value));
  return { kind: kindOf(descriptor), read: () => value };
}
