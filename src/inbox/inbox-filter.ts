import { Conditions } from '../platform/database/conditions';
import type { JsonObject } from '../platform/text/json';

export interface InboxFilter {
  username: string;
  ids?: string[];
  seen?: boolean;
  type?: string;
  /** Matches the subject or the text, since the API's older server kept the text under this name. */
  subject?: string;
  text?: string;
  createdBefore?: Date;
  /** Members that the message must show, such as `email_template` or a part of `payload`. */
  shows?: JsonObject;
}

// Subqueries and not joins, so that no plan can begin anywhere but at one user's entries.
const ofMessage = (expression: string): string =>
  `(SELECT ${expression} FROM message WHERE id = e.message_id)`;
const comparable = (type: string): string => `translate(lower(${type}), ' ', '_')`;
/** What the agent's routes gave an entry to show. It stays with the first words, which a follow-up replaces. */
export const AGENT_MEMBERS = `CASE WHEN e.consumer_id IS NULL THEN (
  SELECT content #> '{data,agent}' FROM message
  WHERE notification_id = e.notification_id AND variant ->> 'channel' = 'INBOX' LIMIT 1
) END`;
/** Spares the sort from carrying whole texts. Those that begin alike for so long go by their ids. */
const sortable = (member: string): string => ofMessage(`left(content ->> '${member}', 500)`);

const SORT_KEYS = {
  date_created: 'e.created_at',
  timestamp: 'e.created_at',
  uuid: 'e.id',
  subject: sortable('subject'),
  message: sortable('text'),
  seen: 'e.seen',
  deleted: 'e.deleted',
};

export const SORT_FIELDS = [...Object.keys(SORT_KEYS), 'type'];

export interface InboxPage {
  sortField: keyof typeof SORT_KEYS | 'type';
  sortDir: 'asc' | 'desc';
  limit?: number;
  offset?: number;
}

/** The type as listings show it. `alertType` replaces that of a topic's notification. */
function typeOf(where: Conditions, alertType?: string): string {
  const type = alertType
    ? `CASE WHEN topic IS NULL THEN message_type ELSE ${where.bind(alertType)} END`
    : 'message_type';
  return comparable(`(SELECT ${type} FROM notification WHERE id = coalesce(e.latest_id, e.notification_id))`);
}

export function sortKeyOf({ sortField }: InboxPage, where: Conditions, alertType?: string): string {
  return sortField === 'type' ? typeOf(where, alertType) : SORT_KEYS[sortField];
}

/** Selects among `inbox_entry e`. A deleted entry never matches, and `$1` is the username. */
export function conditionsOf(filter: InboxFilter, alertType?: string): Conditions {
  const where = new Conditions().add('e.username = ? AND NOT e.deleted', filter.username);
  if (filter.type !== undefined) where.add(`${typeOf(where, alertType)} = ${comparable('?')}`, filter.type);
  return where
    .add('e.id = ANY(?)', filter.ids)
    .add('e.seen = ?', filter.seen)
    .add('e.created_at < ?', filter.createdBefore)
    .add(ofMessage(`? IN (content ->> 'subject', content ->> 'text')`), filter.subject)
    .add(ofMessage(`content ->> 'text' = ?`), filter.text)
    .add(
      `coalesce(${AGENT_MEMBERS}, '{"email": false}')::jsonb @> ?::jsonb`,
      filter.shows && JSON.stringify(filter.shows),
    );
}
