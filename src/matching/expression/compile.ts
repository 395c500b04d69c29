import { quote } from '../../platform/errors/problem';
import { nearestName } from '../../platform/text/nearest';
import type { Effort } from '../effort';
import { Descriptor, isText, Value } from '../parameters';
import { findByName, foldText } from '../spelling';
import {
  constantOperand,
  Facts,
  foldedText,
  ignoresCase,
  kindOf,
  Operand,
  parameterOperand,
} from './operands';
import { ExpressionError, Node, parseExpression, positionOf } from './parse';
import { unitSpellings } from './units';

/** Undefined is SQL's "unknown": a parameter that was needed is missing. */
export type Truth = boolean | undefined;
export type Condition = (facts: Facts, effort?: Effort) => Truth;

type Binary = Extract<Node, { type: 'BinaryExpression' }>;

export const MESSAGE_TYPE: Descriptor = { name: 'messageType', type: 'String', required: true };

const CHARACTERS_A_STEP = 4;

const COMPARISONS: Record<string, (left: Value, right: Value) => boolean> = {
  '==': (left, right) => left === right,
  '!=': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
};

function not(condition: Condition): Condition {
  return (facts, effort) => {
    effort?.spend(1);
    const truth = condition(facts, effort);
    return truth === undefined ? undefined : !truth;
  };
}

/** `||` is decided by a true side and `&&` by a false one. Short of that, an unknown side leaves it unknown. */
function junction(decisive: boolean, conditions: Condition[]): Condition {
  return (facts, effort) => {
    let result: Truth = !decisive;
    for (const condition of conditions) {
      effort?.spend(1);
      const truth = condition(facts, effort);
      if (truth === decisive) return decisive;
      if (truth === undefined) result = undefined;
    }
    return result;
  };
}

function relate(left: Operand, right: Operand, test: (left: Value, right: Value) => boolean): Condition {
  return (facts, effort) => {
    const [a, b] = [left.read(facts), right.read(facts)];
    if (typeof a === 'string' && typeof b === 'string')
      effort?.spend(Math.min(a.length, b.length) / CHARACTERS_A_STEP);
    return a === undefined || b === undefined ? undefined : test(a, b);
  };
}

function haveSameCodes(
  { validValues: first = [] }: Descriptor,
  { validValues: second = [] }: Descriptor,
): boolean {
  return first.length === second.length && first.every((code, index) => code === second[index]);
}

class Compiler {
  /** The parameters that the expression names, in its order. */
  readonly named: Descriptor[] = [];

  constructor(private readonly descriptors: readonly Descriptor[]) {}

  condition(node: Node): Condition {
    if (node.type === 'BinaryExpression') return this.binary(node);
    if (node.type === 'CallExpression') return this.call(node);
    if (node.type === 'UnaryExpression' && ['!', 'not'].includes(node.operator))
      return not(this.condition(node.argument));
    if (node.type === 'Literal' && typeof node.value === 'boolean') return () => node.value as boolean;
    const descriptor = this.parameterAt(node);
    if (descriptor?.type === 'Boolean') return (facts) => facts.get(descriptor.name) as Truth;
    throw new ExpressionError('Expected a condition, such as a comparison,', positionOf(node));
  }

  private binary(node: Binary): Condition {
    const { left, operator, right } = node;
    if (operator === 'and' || operator === 'or') {
      return junction(operator === 'or', [this.condition(left), this.condition(right)]);
    }
    // jsep binds every prefix tightly, but people mean `not a > 1` as SQL does.
    if (left.type === 'UnaryExpression' && left.operator === 'not') {
      return not(this.binary({ ...node, left: left.argument }));
    }
    if (operator === 'in') return this.membership(left, right);
    if (operator === 'not in') return not(this.membership(left, right));
    return this.comparison(operator, left, right);
  }

  private comparison(operator: string, left: Node, right: Node): Condition {
    const chained = [left, right].find(({ type }) => type === 'BinaryExpression');
    if (chained)
      throw new ExpressionError('Write two comparisons, joined by "and", for the chain', positionOf(left));
    const first = this.parameterAt(left);
    const second = this.parameterAt(right, first);
    const subject = first ?? second;
    if (!subject)
      throw new ExpressionError('Expected a parameter on one side of the comparison', positionOf(left));

    const kind = kindOf(subject);
    if (/[<>]/.test(operator) && ['text', 'true or false'].includes(kind)) {
      throw new ExpressionError(
        `${subject.name} is ${kind}, which ${operator} cannot order,`,
        positionOf(left),
      );
    }
    if (first && second) {
      const sameCodes = kind !== 'code' || haveSameCodes(first, second);
      if (kindOf(second) !== kind || first.unit !== second.unit || !sameCodes) {
        throw new ExpressionError(
          `${first.name} and ${second.name} differ in type or unit`,
          positionOf(right),
        );
      }
    }
    const isFolded = ignoresCase(subject) && ignoresCase(second ?? subject);
    return relate(
      first ? parameterOperand(first, isFolded) : constantOperand(left, subject, isFolded),
      second ? parameterOperand(second, isFolded) : constantOperand(right, subject, isFolded),
      COMPARISONS[operator],
    );
  }

  private membership(subject: Node, list: Node): Condition {
    const items = list.type === 'ArrayExpression' ? list.elements : [];
    if (items.length === 0 || items.includes(null)) {
      throw new ExpressionError('Expected a list of values, such as [1, 2], after "in"', positionOf(list));
    }
    return junction(
      true,
      items.flatMap((item) => (item ? [this.comparison('==', subject, item)] : [])),
    );
  }

  private call(node: Extract<Node, { type: 'CallExpression' }>): Condition {
    const { callee, arguments: given } = node;
    const at = positionOf(node);
    if (callee.type !== 'Identifier' || callee.name !== 'contains') {
      throw new ExpressionError('The only function is contains(parameter, "text"), not the one', at);
    }
    const descriptor = given.length === 2 ? this.parameterAt(given[0]) : undefined;
    const needle = given.at(1);
    if (
      !descriptor ||
      !isText(descriptor.type) ||
      needle?.type !== 'Literal' ||
      typeof needle.value !== 'string'
    ) {
      throw new ExpressionError('contains takes a text parameter and a quoted text', at);
    }
    const wanted = foldText(needle.value);
    return (facts, effort) => {
      const text = foldedText(facts, descriptor.name);
      effort?.spend((text?.length ?? 0) / CHARACTERS_A_STEP);
      return text?.includes(wanted);
    };
  }

  private parameterAt(node: Node, comparedWith?: Descriptor): Descriptor | undefined {
    if (node.type !== 'Identifier') return undefined;
    const name = node.name.replace(/^\$/, '');
    const descriptor = findByName(this.descriptors, name);
    if (!descriptor)
      throw new ExpressionError(
        `Unknown name ${quote(name)}${this.hintFor(name, comparedWith)}`,
        positionOf(node),
      );
    this.named.push(descriptor);
    return descriptor;
  }

  private hintFor(unknown: string, comparedWith?: Descriptor): string {
    if (comparedWith && isText(comparedWith.type)) return ' (a text needs quotes around it)';
    const nearest = nearestName(
      unknown,
      this.descriptors.map(({ name }) => name),
    );
    return nearest ? ` (did you mean ${nearest}?)` : '';
  }
}

const nameables = new WeakMap<readonly Descriptor[], Descriptor[]>();

/** One list for each topic, so that its names are indexed once for all filters. */
function nameableIn(parameters: readonly Descriptor[]): Descriptor[] {
  const nameable = nameables.get(parameters) ?? [...parameters, MESSAGE_TYPE];
  nameables.set(parameters, nameable);
  return nameable;
}

export function namesIn(parameters: readonly Descriptor[]): string[] {
  return nameableIn(parameters).map(({ name }) => name);
}

function compile(
  text: string,
  parameters: readonly Descriptor[],
): { condition: Condition; named: Descriptor[] } {
  const compiler = new Compiler(nameableIn(parameters));
  const condition = compiler.condition(parseExpression(text, parameters.flatMap(unitSpellings)));
  return { condition, named: compiler.named };
}

/** Type-checks a filter against a topic's parameters. Throws an ExpressionError that gives the position. */
export function compileExpression(text: string, parameters: readonly Descriptor[]): Condition {
  return compile(text, parameters).condition;
}

/** The parameter that each name in a filter stands for. Throws as `compileExpression` does. */
export function parametersNamedIn(text: string, parameters: readonly Descriptor[]): Descriptor[] {
  return compile(text, parameters).named;
}
