import type { VNode } from 'preact';
import type { Alert, Area, Statement } from '../api/shapes.js';
import { areaNames } from '../areas/names.js';
import { AreaMap } from '../areas/world-map.js';
import { useConsole } from '../console/context.js';
import { labelOf, showValue, topicTitle } from '../kit/descriptors.js';
import { Badge, type Fact, Facts, Time } from '../kit/layout.js';
import { Warnings } from '../kit/notices.js';
import { c } from '../words/console.js';
import { counted, inLanguage, t, wordFor } from '../words/language.js';

function areasOf({ infoElements }: Statement): Area[] {
  return infoElements.flatMap(({ areas = [] }) => areas);
}

export function headingOf({ headline, messageType }: Pick<Statement, 'headline' | 'messageType'>): string {
  return inLanguage(headline) ?? messageType;
}

export function senderOf({ sentBy, producerId }: Alert): string {
  return sentBy?.name ?? producerId;
}

export interface Whom {
  subscribers?: boolean;
  everyone?: boolean;
  groups?: string[];
  consumers?: number;
  addresses?: number;
}

export function whomText({ subscribers, everyone, groups = [], consumers = 0, addresses = 0 }: Whom): string {
  if (everyone) return c.audience.whom.everyone;
  const named = consumers + addresses;
  return [subscribers && c.audience.subscribers, ...groups, named > 0 && counted(c.audience.named, named)]
    .filter(Boolean)
    .join('; ');
}

/** The server's warnings, which are in English and written for programmers. */
export function TechnicalNotes({ notes = [] }: { notes?: string[] }): VNode | null {
  return notes.length > 0 ? (
    <details>
      <summary>{`${c.alerts.technicalNotes} (${notes.length})`}</summary>
      <Warnings warnings={notes} />
    </details>
  ) : null;
}

/** Nothing, if none of its areas can be drawn. */
export function StatementMap({ statement }: { statement: Statement }): VNode | null {
  const areas = areasOf(statement);
  return areas.some(({ geometry, geocode }) => geometry ?? geocode?.type.startsWith('ISO')) ? (
    <AreaMap areas={areas} />
  ) : null;
}

export function StatementFacts({ statement, more = [] }: { statement: Statement; more?: Fact[] }): VNode {
  const { topic, priority, sendAt, expiresAt, infoElements } = statement;
  const topics = useConsole().capabilities.topicDescriptors;
  const descriptors = topics.find(({ name }) => name === topic)?.parameterDescriptors ?? [];
  const values = descriptors.map((descriptor): Fact => {
    const given = infoElements
      .flatMap(({ parameters = [] }) => parameters)
      .filter(({ name }) => name === descriptor.name);
    return [
      labelOf(descriptor),
      [...new Set(given.map(({ value }) => showValue(descriptor, value)))].join(', '),
    ];
  });
  const facts: Fact[] = [
    [t.topic, topicTitle(topics, topic)],
    [t.where, areaNames(areasOf(statement))],
    ...values,
    [
      c.compose.priority,
      <Badge tone={priority === 'urgent' ? 'bad' : ''}>{wordFor(c.alerts.priorities, priority)}</Badge>,
    ],
    [c.compose.sendAt, sendAt && <Time at={sendAt} />],
    [c.compose.expiresAt, expiresAt && <Time at={expiresAt} />],
  ];
  return <Facts facts={[...facts, ...more]} />;
}
