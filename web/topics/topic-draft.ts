// Between what the form shows and what the API stores. Whatever the form does not show passes through unchanged.
import type { Descriptor, Topic, Translations } from '../api/shapes.js';
import { kindOf, type Kind } from '../kit/descriptors.js';

export const WARNINGS_TOPIC = 'urn:oasis:names:tc:emergency:cap';

export interface StoredTopic extends Topic {
  id: string;
  producerId?: string;
  repeatAfter?: string;
  approvalAbove?: number;
  signUp?: boolean;
}

export interface ValueDraft {
  key: number;
  stored?: Descriptor;
  labels: Translations;
  kind: Kind;
  unit: string;
  /** One a line. */
  choices: string;
}

const TYPES: Record<Kind, string> = {
  number: 'Double',
  code: 'CodeList',
  text: 'String',
  flag: 'Boolean',
  date: 'Date',
};
/** These have a meaning in a subscription's conditions. */
const RESERVED = ['and', 'or', 'not', 'in', 'true', 'false', 'null', 'this', 'contains', 'messageType'];

let drafted = 0;

export function valueDraft(stored?: Descriptor): ValueDraft {
  return {
    key: ++drafted,
    stored,
    labels: stored?.labels ?? {},
    kind: stored ? kindOf(stored) : 'number',
    unit: stored?.unit ?? '',
    choices: stored?.validValues?.join('\n') ?? '',
  };
}

/** In lower case and without accents. Other scripts give none. */
export function plainWords(text: string): string[] {
  const plain = text.toLowerCase().replaceAll('ß', 'ss').normalize('NFD').replace(/\p{M}/gu, '');
  return plain.slice(0, 60).match(/[a-z\d]+/g) ?? [];
}

function unused(name: string, taken: string[]): string {
  const known = new Set(taken.map((one) => one.toLowerCase()));
  let free = name;
  for (let number = 2; known.has(free.toLowerCase()); number++) free = `${name}${number}`;
  return free;
}

export function newTopicName(title: string, topics: Topic[]): string {
  const taken = topics.map(({ name }) => name);
  return unused(`urn:tocsin:topic:${plainWords(title).join('-') || 'topic'}`, taken);
}

function newValueName(label: string, taken: string[]): string {
  const name = plainWords(label)
    .map((word, index) => (index > 0 ? word[0].toUpperCase() + word.slice(1) : word))
    .join('');
  return unused(/^[a-z]/.test(name) ? name : `value${name}`, [...RESERVED, ...taken]);
}

export function withoutBlanks(texts: Translations): Translations | undefined {
  const given = Object.entries(texts).flatMap(([code, text]) => (text?.trim() ? [[code, text.trim()]] : []));
  return given.length > 0 ? (Object.fromEntries(given) as Translations) : undefined;
}

export function choicesOf({ choices }: ValueDraft): string[] {
  return [...new Set(choices.split('\n').map((line) => line.trim()))].filter(Boolean);
}

function withChoices(descriptor: Descriptor, validValues: string[]): Descriptor {
  const { valueLabels, defaultValue } = descriptor;
  const isKept = (value: unknown): boolean => validValues.includes(String(value));
  return {
    ...descriptor,
    validValues,
    defaultValue: defaultValue !== undefined && isKept(defaultValue) ? defaultValue : undefined,
    valueLabels:
      valueLabels && Object.fromEntries(Object.entries(valueLabels).filter(([key]) => isKept(key))),
  };
}

/** `before` are the stored ones. A new value takes none of their names, since conditions may still use them. */
export function descriptorsOf(drafts: ValueDraft[], before: Descriptor[]): Descriptor[] {
  const taken = before.map(({ name }) => name);
  return drafts.map((draft) => {
    const { stored, kind, unit } = draft;
    const labels = withoutBlanks(draft.labels);
    const name = stored?.name ?? newValueName(labels?.en ?? Object.values(labels ?? {}).at(0) ?? '', taken);
    taken.push(name);
    const descriptor = { type: TYPES[kind], ...stored, name, labels };
    if (kind === 'number') return { ...descriptor, unit: unit.trim() || undefined };
    const isChanged = kind === 'code' && draft.choices !== stored?.validValues?.join('\n');
    return isChanged ? withChoices(descriptor, choicesOf(draft)) : descriptor;
  });
}
