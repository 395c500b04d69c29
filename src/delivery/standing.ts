// A person's standing in a thread is kept on their inbox entry, whose entity explains the columns.
// This is the SQL that ties it to their deliveries.
import { sqlTypesWith } from '../channel-types/channel-types';
import { SQL_UNFINISHED } from './states';

/** What a follow-up of an agency's warning is to one person. `lapsed` takes them out of the thread without a word. */
export type Change = 'new' | 'changed' | 'unchanged' | 'ended' | 'lapsed';

/** Whose `delivery d` is. */
export const PERSON = 'person_of(CASE WHEN NOT d.listed THEN d.consumer_id END, d.channel, d.address)';

/** The notifications that the entries of `notification n` are kept under. */
export const ORIGINS = 'coalesce(n.origins, ARRAY[n.id])';

/** Only a follow-up's audience is parsed, since another's may list thousands of addresses. */
export const IS_ENDING = `CASE WHEN n.origins IS NULL THEN false ELSE n.audience ->> 'cancels' = 'true' END`;

/** Whether `inbox_entry e` counts as a person: a consumer or a listed address, but no social account. */
export const IS_PERSON = `(e.consumer_id IS NOT NULL OR e.channel = ANY(${sqlTypesWith('address')}))`;

/** The entries `e` that the people $2 have under the originals $1. */
export const ENTRIES_OF = `unnest($1::uuid[]) origin, unnest($2::uuid[]) wanted,
  LATERAL (SELECT person, told_by, pending FROM inbox_entry WHERE notification_id = origin AND person = wanted OFFSET 0) e`;

/** The notification whose words an entry shows. */
export function shownIn(entry: string): string {
  return `coalesce(${entry}.latest_id, ${entry}.notification_id)`;
}

/** The last notification that changed something for an entry's person, and how. Null in any thread but an agency's. */
export function lastNews(entry: string): { id: string; kind: string } {
  const last = `[cardinality(${entry}.news_ids)]`;
  return { id: `${entry}.news_ids${last}`, kind: `${entry}.news_kinds${last}` };
}

/** The `id` and `kind` of the last news to `inbox_entry e` as of `notification n`, or no row. */
export const NEWS_AS_OF = `SELECT id, kind FROM unnest(e.news_ids, e.news_kinds) WITH ORDINALITY news (id, kind, position)
  WHERE id <= n.id ORDER BY position DESC LIMIT 1`;

/** Which kind of follow-up a message of this `variant` is to its reader. `otherwise` is the notification's kind. */
export function followupKindOf(variant: string, otherwise: string): string {
  return `CASE WHEN ${variant} -> 'news' ->> 'reason' = 'replaced' THEN 'update' ELSE CASE ${variant} -> 'news' ->> 'change'
    WHEN 'new' THEN NULL WHEN 'changed' THEN 'update' WHEN 'ended' THEN 'cancel' ELSE ${otherwise} END END`;
}

/** Whether the warning is over for an entry's person. */
export function isOverFor(entry: string): string {
  return `coalesce(${lastNews(entry).kind} IN ('ended', 'lapsed'), false)`;
}

/** The addresses to which a warning or update has gone for `inbox_entry e`, from the notification `since` on. */
export function heardSince(since: string): string {
  return `SELECT heard.channel, heard.address FROM (
      SELECT * FROM delivery WHERE consumer_id = e.consumer_id AND NOT listed AND notification_id >= ${since}
      UNION ALL
      SELECT * FROM delivery WHERE listed AND channel = e.channel AND address = e.address AND notification_id = ANY(${since} || ARRAY(
        SELECT id FROM notification WHERE thread_id = (SELECT thread_id FROM notification WHERE id = e.notification_id) AND id > ${since}
      ))
      OFFSET 0
    ) heard, LATERAL (SELECT id, origins FROM notification WHERE id = heard.notification_id OFFSET 0) n
    WHERE heard.state IN ('sent', 'delivered', 'previewed') AND NOT heard.is_ending AND e.notification_id = ANY(${ORIGINS})`;
}

/** What `withStandings` needs of each `delivery d` that was changed. */
export function changed({ mayHaveArrived = 'false', state = 'd.state' } = {}): string {
  return `d.id, d.notification_id, d.rank, d.is_ending AS ends, ${PERSON} AS person, ${state} AS state, ${mayHaveArrived} AS may_have_arrived`;
}

const WAS_TAKEN = `c.state IN ('sent', 'delivered')`;
const IS_OPEN = `c.state IN ${SQL_UNFINISHED}`;

const BY_PERSON = `
  SELECT origin, person,
    array_agg(c.id) AS ids,
    array_agg(c.id) FILTER (WHERE ${IS_OPEN}) AS open,
    array_agg(c.id) FILTER (WHERE ${WAS_TAKEN} OR c.state = 'previewed' OR may_have_arrived) AS arrived,
    max(notification_id::text COLLATE "C") FILTER (WHERE ${WAS_TAKEN} AND NOT is_ending)::uuid AS told_id,
    max(notification_id::text COLLATE "C") FILTER (WHERE ${WAS_TAKEN} AND is_ending)::uuid AS cleared_id,
    max(c.id::text COLLATE "C") FILTER (WHERE NOT (${WAS_TAKEN} OR ${IS_OPEN}))::uuid AS missed_by,
    max(notification_id::text COLLATE "C") FILTER (WHERE c.state IN ('failed', 'expired', 'suppressed', 'previewed'))::uuid AS missed_id
  FROM changed c, LATERAL (
    SELECT unnest(${ORIGINS}) AS origin, c.ends OR ${IS_ENDING} AS is_ending FROM notification n WHERE id = c.notification_id
  ) n
  GROUP BY person, origin ORDER BY person, origin`;

const AT_NEW_ADDRESSES = `ARRAY(
  SELECT id FROM delivery d WHERE id = ANY(p.arrived) AND NOT (channel, address) IN (
    SELECT channel, address FROM delivery WHERE id = ANY(e.told_by) AND address IS NOT NULL
  )
)`;

/**
 * Changes deliveries and their people's standings in one statement, so that the two never disagree. `change`
 * returns `changed()`. The main query may read `changed`, and `standings`, which says who is left unreached.
 * Entries are locked in the order of their people, as a fan-out locks them.
 */
export function withStandings(change: string): string {
  return `WITH changed AS (${change}), standings AS (
    UPDATE inbox_entry e
    SET pending = ARRAY(SELECT id FROM unnest(e.pending) id WHERE id <> ALL(p.ids)) || p.open,
        told_by = e.told_by || CASE WHEN e.told_by = '{}' OR p.arrived IS NULL THEN p.arrived ELSE ${AT_NEW_ADDRESSES} END,
        told_id = greatest(e.told_id, p.told_id), cleared_id = greatest(e.cleared_id, p.cleared_id),
        missed_by = coalesce(p.missed_by, e.missed_by)
    FROM (${BY_PERSON}) p WHERE e.notification_id = p.origin AND e.person = p.person
    RETURNING e.pending = '{}' AND ${IS_PERSON} AND p.missed_id IS NOT NULL
      AND coalesce(greatest(e.told_id, e.cleared_id) < least(p.missed_id, ${lastNews('e').id}), true) AS is_unreached
  )`;
}

const STILL_SENT = `
  SELECT n.id::text COLLATE "C" AS id, c.is_ending OR ${IS_ENDING} AS is_ending FROM (
    SELECT notification_id, state, is_ending FROM delivery WHERE consumer_id = e.consumer_id AND NOT listed
    UNION ALL
    SELECT notification_id, state, is_ending FROM delivery
    WHERE listed AND channel = e.channel AND address = e.address AND notification_id = ANY(e.notification_id || ARRAY(
      SELECT id FROM notification WHERE thread_id = (SELECT thread_id FROM notification WHERE id = e.notification_id)
    ))
    OFFSET 0
  ) c JOIN notification n ON n.id = c.notification_id
  WHERE ${WAS_TAKEN} AND e.notification_id = ANY(${ORIGINS})`;

/** A bounce takes back what the deliveries $1 had told, as far as no other message told it too. */
export const TAKE_BACK = `
  UPDATE inbox_entry e SET (told_id, cleared_id) = (
    SELECT max(id) FILTER (WHERE NOT is_ending)::uuid, max(id) FILTER (WHERE is_ending)::uuid FROM (${STILL_SENT}) sent
  )
  FROM delivery d JOIN notification n ON n.id = d.notification_id, unnest(${ORIGINS}) origin
  WHERE d.id = ANY($1) AND e.notification_id = origin AND e.person = ${PERSON}
  RETURNING e.pending = '{}' AND ${IS_PERSON} AND coalesce(greatest(e.told_id, e.cleared_id) < least(n.id, ${lastNews('e').id}), true) AS "isUnreached"`;
