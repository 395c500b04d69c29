import { LRUCache } from 'lru-cache';
import { LIMITS } from '../platform/limits';
import { Effort } from './effort';
import { compileExpression, Condition, MESSAGE_TYPE, Truth } from './expression/compile';
import { Facts } from './expression/operands';
import { Descriptor, NamedValue, Value, withDefaults } from './parameters';
import { AlertPlace } from './places';
import { foldText } from './spelling';

/** Most people share a few filters. The bound is for audiences in which everyone wrote their own. */
const MOST_BYTES_KEPT = 10_000_000;

export interface Alert {
  messageType: string;
  infoElements: readonly { parameters?: NamedValue[] }[];
}

export interface Interest {
  expression: string | null;
  features: readonly NamedValue[];
  /** The alert's places that touch the subscription's areas. Absent if it has no areas. */
  touched?: readonly AlertPlace[];
}

/** An info element that a person is to see, and which of its areas. No `areas` means all of them. */
export interface MatchedElement {
  element: number;
  areas?: number[];
}

export interface Verdict {
  wantsMessageType: boolean;
  /** The expression's result for each element. */
  truths: readonly Truth[];
  matched: MatchedElement[];
}

/** A parameter may have several values, as a CAP category does. Each reading takes one of them. */
function readingsOf(values: NamedValue[]): Facts[] {
  const readings = [new Map<string, Value>()];
  const byName = new Map<string, Value[]>();
  for (const { name, value } of values) byName.set(name, [...(byName.get(name) ?? []), value]);
  for (const [name, [first, ...others]] of byName) {
    const further = others.flatMap((value) => readings.map((reading) => new Map(reading).set(name, value)));
    for (const reading of readings) reading.set(name, first);
    readings.push(...further);
  }
  return readings;
}

/** True as well once the effort is spent. */
function inAnyReading(condition: Condition, readings: Facts[], effort: Effort): Truth {
  let result: Truth = false;
  for (const facts of readings) {
    const truth = effort.isSpent || condition(facts, effort);
    if (truth) return true;
    if (truth === undefined) result = undefined;
  }
  return result;
}

function isMessageType({ name }: { name: string }): boolean {
  return name === MESSAGE_TYPE.name;
}

/** Decides who is told. Fan-out, audience preview and explain all ask this class. */
export class Matcher {
  private readonly messageType: string;
  /** Absent if the topic declares this very spelling, since it may declare another for a different type. */
  private readonly foldedType?: string;
  private readonly defaultType?: Value;
  private readonly readings: Facts[][];
  private readonly truthsByExpression = new LRUCache<string, Truth[]>({
    maxSize: MOST_BYTES_KEPT,
    sizeCalculation: (truths, expression) => 8 * truths.length + expression.length + 100,
  });
  private readonly everywhere: MatchedElement[];
  /** Subscribers of one code share their list of places, which may be long. */
  private readonly byTouched = new WeakMap<readonly AlertPlace[], MatchedElement[]>();

  constructor(
    private readonly topic: { parameters: readonly Descriptor[]; features: readonly Descriptor[] },
    alert: Alert,
  ) {
    const feature = topic.features.find(isMessageType);
    this.messageType = alert.messageType;
    this.defaultType = feature?.defaultValue;
    if (!feature?.validValues?.includes(alert.messageType)) this.foldedType = foldText(alert.messageType);
    // A notification with no info elements counts as one empty element.
    const elements = alert.infoElements.length > 0 ? alert.infoElements : [{}];
    this.everywhere = elements.map((_, element) => ({ element }));
    this.readings = elements.map(({ parameters = [] }) =>
      readingsOf([
        ...withDefaults(topic.parameters, parameters),
        { name: MESSAGE_TYPE.name, value: alert.messageType },
      ]),
    );
  }

  /** A subscription matches where one and the same element satisfies its expression and any of its areas. */
  decide({ expression, features, touched }: Interest): Verdict {
    const wantsMessageType = this.isOfType(features.find(isMessageType)?.value ?? this.defaultType);
    const truths = this.truthsOf(expression ?? 'true');
    const inArea = touched ? this.elementsOf(touched) : this.everywhere;
    return {
      wantsMessageType,
      truths,
      matched: inArea.filter(({ element }) => wantsMessageType && truths[element]),
    };
  }

  private isOfType(wanted?: Value): boolean {
    if (wanted === undefined || wanted === this.messageType) return true;
    return (
      this.foldedType !== undefined && typeof wanted === 'string' && foldText(wanted) === this.foldedType
    );
  }

  private elementsOf(touched: readonly AlertPlace[]): MatchedElement[] {
    if (touched.length === 1) return [{ element: touched[0].element, areas: [touched[0].area] }];
    const matched = this.byTouched.get(touched) ?? byElement(touched);
    this.byTouched.set(touched, matched);
    return matched;
  }

  private truthsOf(expression: string): Truth[] {
    let truths = this.truthsByExpression.get(expression);
    if (!truths) {
      const condition: Condition = compileExpression(expression, this.topic.parameters);
      const effort = new Effort(LIMITS.expressionSteps);
      truths = this.readings.map((readings) => inAnyReading(condition, readings, effort));
      this.truthsByExpression.set(expression, truths);
    }
    return truths;
  }
}

/** In the alert's own order, so that equal matches give equal messages. */
function byElement(touched: readonly AlertPlace[]): MatchedElement[] {
  const matched: Required<MatchedElement>[] = [];
  for (const { element, area } of [...new Set(touched)].sort(
    (a, b) => a.element - b.element || a.area - b.area,
  )) {
    const last = matched.at(-1);
    if (last?.element === element) last.areas.push(area);
    else matched.push({ element, areas: [area] });
  }
  return matched;
}
