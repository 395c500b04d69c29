import type { ComponentChildren, VNode } from 'preact';
import type { Topic, Translations } from '../api/shapes.js';
import { type Role, useConsole } from '../console/context.js';
import { topicTitle } from '../kit/descriptors.js';
import { hrefOf } from '../kit/route.js';
import { accessOf } from '../operators/operators.js';
import { c } from '../words/console.js';
import { counted, filled, inLanguage, wordFor } from '../words/language.js';

interface Party {
  type: string;
  id?: string;
  name?: string;
}

interface Subject extends Party {
  topic?: string;
  headline?: string | Translations;
  role?: Role;
  topics?: string[];
  count?: number;
  rows?: number;
  reason?: string;
}

export interface Entry {
  id: string;
  at: string;
  actor: Party;
  action: string;
  subject: Subject;
}

function nameOf({ type, id, name }: Party): string {
  const known = name ?? (type === 'producer' ? id : undefined);
  if (known === undefined) return type in c.audit.unnamed ? wordFor(c.audit.unnamed, type) : c.audit.deleted;
  return type in c.audit.named ? filled(wordFor(c.audit.named, type), { name: known }) : known;
}

function subjectOf({ action, subject }: Entry, topics: Topic[]): ComponentChildren {
  const { type, id, name, topic, headline, count, rows } = subject;
  if (type === 'topic' && topic) return topicTitle(topics, topic);
  if (rows !== undefined) return counted(c.audit.rows, rows);
  if (count !== undefined)
    return counted(action === 'people.erase' ? c.audit.people : c.audit.messages, count);
  if (type === 'notification' && id && name)
    return <a href={hrefOf('alerts', id)}>{inLanguage(headline) ?? name}</a>;
  // These sentences say themselves what kind of thing it is.
  if (/^(producer|source)\./.test(action)) return name ?? id;
  return nameOf(subject);
}

function detailOf(
  { action, subject: { type, topic, role, topics = [] } }: Entry,
  known: Topic[],
): string | undefined {
  if (role && action !== 'operator.delete') return accessOf({ role, topics }, known);
  return topic && type !== 'topic' ? filled(c.audit.onTopic, { topic: topicTitle(known, topic) }) : undefined;
}

/** Such as "Duty officer sent an alert: Frost tonight". */
export function Sentence({ entry }: { entry: Entry }): VNode {
  const topics = useConsole().capabilities.topicDescriptors;
  const actor = nameOf(entry.actor);
  const parts: Record<string, ComponentChildren> = {
    '{actor}': (
      <strong>{entry.actor.type === 'operator' ? actor : actor[0].toUpperCase() + actor.slice(1)}</strong>
    ),
    '{subject}': subjectOf(entry, topics),
  };
  const text = entry.action in c.audit.actions ? wordFor(c.audit.actions, entry.action) : c.audit.otherAction;
  const detail = detailOf(entry, topics);
  return (
    <>
      <p>{text.split(/(\{\w+\})/).map((part) => parts[part] ?? part)}</p>
      {detail && <p class="hint">{detail}</p>}
      {entry.subject.reason && <p class="hint">{`${c.approvals.reason}: ${entry.subject.reason}`}</p>}
    </>
  );
}
