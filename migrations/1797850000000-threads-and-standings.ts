import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

// A later follow-up has all the origins of an earlier one, so the longest list names the whole thread.
const THREADS = `
ALTER TABLE notification ADD thread_id uuid, ADD fan_out_crashes smallint NOT NULL DEFAULT 0;
DROP INDEX notification_origins;

UPDATE notification n SET thread_id = roots.root FROM (
  SELECT DISTINCT ON (origin) origin, origins[1] AS root FROM notification, unnest(origins) origin
  ORDER BY origin, cardinality(origins) DESC
) roots WHERE roots.origin = coalesce(n.origins[1], n.id);

UPDATE notification SET audience = (
  audience::jsonb - 'earlier' ||
  CASE WHEN content -> 'followup' ->> 'restates' = 'true' THEN '{}' ELSE jsonb_build_object('statedId', audience -> 'earlier' -> -1) END
)::json WHERE origins IS NOT NULL;

CREATE INDEX notification_thread ON notification (thread_id, id) WHERE thread_id IS NOT NULL;
CREATE INDEX notification_thread_unfinished ON notification (thread_id, id) WHERE thread_id IS NOT NULL AND fanned_out_at IS NULL;

CREATE TABLE thread (
  id uuid PRIMARY KEY,
  latest_id uuid NOT NULL REFERENCES notification ON DELETE CASCADE,
  stated_id uuid NOT NULL,
  is_ended boolean NOT NULL
);
CREATE INDEX thread_latest ON thread (latest_id);
INSERT INTO thread
SELECT DISTINCT ON (thread_id) thread_id, id, id, coalesce(audience ->> 'cancels' = 'true', false)
FROM notification WHERE thread_id IS NOT NULL ORDER BY thread_id, id DESC;

ALTER TABLE cap_alert ADD came_late boolean NOT NULL DEFAULT false;
UPDATE cap_alert a SET came_late = true WHERE EXISTS (
  SELECT FROM cap_reference r WHERE r.producer_id = a.producer_id AND r.identifier = a.identifier
    AND a.sender = ANY(r.senders) AND a.sent <@ r.sent AND r.notification_id < a.notification_id
);
CREATE INDEX cap_alert_late ON cap_alert (producer_id, notification_id) WHERE came_late`;

// Half of each page is left free, so that recording a result rewrites the entry without touching its indexes.
const ENTRIES = `
CREATE FUNCTION person_of(consumer_id uuid, channel text, address text) RETURNS uuid LANGUAGE sql STABLE
RETURN coalesce(consumer_id, encode(substring(sha256(convert_to(channel || ' ' || address, 'UTF8')) FOR 16), 'hex')::uuid);

DROP TRIGGER announce_inserts ON inbox_entry;
DROP TRIGGER announce_updates ON inbox_entry;
ALTER TABLE inbox_entry DROP CONSTRAINT inbox_entry_notification_id_username_key, SET (fillfactor = 50),
  ADD person uuid, ADD channel text, ADD address text, ADD first_id uuid, ADD told_id uuid, ADD cleared_id uuid,
  ADD told_by uuid[] NOT NULL DEFAULT '{}', ADD pending uuid[] NOT NULL DEFAULT '{}', ADD missed_by uuid,
  ADD covered boolean NOT NULL DEFAULT true`;

// A try may have arrived unless its reason shows a refusal, or that nothing was connected to.
const STANDINGS = `
CREATE TEMPORARY TABLE kept_under ON COMMIT DROP AS
SELECT n.id, coalesce(n.origins, ARRAY[n.id]) AS origins,
       coalesce((SELECT id FROM notification WHERE id = ANY(n.origins) ORDER BY id LIMIT 1), n.id) AS original,
       CASE WHEN n.origins IS NULL THEN false ELSE n.audience ->> 'cancels' = 'true' END AS is_ending
FROM notification n;
ANALYZE kept_under;

CREATE TEMPORARY TABLE standing ON COMMIT DROP AS
SELECT origin, person, min(channel) FILTER (WHERE listed) AS channel, min(address) FILTER (WHERE listed) AS address,
       bool_or(origin = original) AS is_own, min(said)::uuid AS first_id, max(said)::uuid AS latest_id,
       right(max(said || message_id::text), 36)::uuid AS message_id,
       max(said) FILTER (WHERE is_taken AND NOT is_ending)::uuid AS told_id,
       max(said) FILTER (WHERE is_taken AND is_ending)::uuid AS cleared_id,
       coalesce(array_agg(id) FILTER (WHERE may_have_arrived), '{}') AS told_by,
       coalesce(array_agg(id) FILTER (WHERE ended_at IS NULL), '{}') AS pending,
       max(id::text COLLATE "C") FILTER (WHERE ended_at IS NOT NULL AND NOT is_taken)::uuid AS missed_by
FROM (
  SELECT d.id, d.listed, d.channel, d.address, d.message_id, d.ended_at, k.is_ending, k.original, unnest(k.origins) AS origin,
         d.notification_id::text COLLATE "C" AS said, d.state IN ('sent', 'delivered') AS is_taken,
         person_of(CASE WHEN NOT d.listed THEN d.consumer_id END, d.channel, d.address) AS person,
         d.state IN ('sent', 'delivered', 'previewed') OR d.state <> 'sending' AND d.attempts > coalesce(jsonb_array_length(d.history), 0)
           OR EXISTS (
             SELECT FROM jsonb_to_recordset(d.history) AS try (outcome text, reason text)
             WHERE outcome = 'retry' AND reason !~ '(: |answered )[45][0-9][0-9]|ESME_|ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH'
           ) AS may_have_arrived
  FROM delivery d JOIN kept_under k ON k.id = d.notification_id WHERE d.address IS NOT NULL AND d.channel <> 'FORWARD'
) tried GROUP BY origin, person;
ANALYZE standing;

UPDATE inbox_entry e
SET notification_id = found.original, person = found.person, first_id = nullif(e.notification_id, found.original),
    latest_id = coalesce(e.latest_id, nullif(e.notification_id, found.original)), covered = NOT found.is_ended,
    told_id = s.told_id, cleared_id = s.cleared_id, missed_by = s.missed_by,
    told_by = coalesce(s.told_by, '{}'), pending = coalesce(s.pending, '{}')
FROM (
  SELECT DISTINCT ON (k.original, person) e.ctid AS place, k.original, person_of(consumer_id, '', username) AS person,
         coalesce(latest.is_ending, false) AS is_ended
  FROM inbox_entry e JOIN kept_under k ON k.id = e.notification_id LEFT JOIN kept_under latest ON latest.id = e.latest_id
  ORDER BY k.original, person, e.id DESC
) found LEFT JOIN standing s ON s.origin = found.original AND s.person = found.person
WHERE e.ctid = found.place;

INSERT INTO inbox_entry (
  username, deleted, notification_id, person, channel, address, message_id, first_id, latest_id, told_id, cleared_id, told_by,
  pending, missed_by, covered
)
SELECT '', true, origin, person, channel, address, message_id, nullif(first_id, origin), nullif(latest_id, origin),
       told_id, cleared_id, told_by, pending, missed_by, NOT latest.is_ending
FROM standing JOIN kept_under latest ON latest.id = latest_id WHERE address IS NOT NULL AND is_own;

ALTER TABLE inbox_entry ADD UNIQUE (notification_id, person);
ANALYZE inbox_entry`;

// A change of standing alone wakes no stream.
const WAKE_UPS = `
CREATE OR REPLACE FUNCTION announce_inbox_entries() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_notify('tocsin_inbox', string_agg(key, ','))
  FROM (SELECT inbox_key(username) AS key, (row_number() OVER () - 1) / 1000 AS part FROM changed WHERE username <> '') keys
  GROUP BY part;
  RETURN NULL;
END $$;
CREATE FUNCTION announce_inbox_changes() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM pg_notify('tocsin_inbox', string_agg(key, ','))
  FROM (
    SELECT inbox_key(username) AS key, (row_number() OVER () - 1) / 1000 AS part
    FROM (SELECT username, id, message_id, deleted FROM changed EXCEPT SELECT username, id, message_id, deleted FROM former) shown
    WHERE username <> ''
  ) keys GROUP BY part;
  RETURN NULL;
END $$;
CREATE TRIGGER announce_inserts AFTER INSERT ON inbox_entry REFERENCING NEW TABLE AS changed
  FOR EACH STATEMENT EXECUTE FUNCTION announce_inbox_entries();
CREATE TRIGGER announce_updates AFTER UPDATE ON inbox_entry REFERENCING NEW TABLE AS changed OLD TABLE AS former
  FOR EACH STATEMENT EXECUTE FUNCTION announce_inbox_changes()`;

const DELIVERIES = `
ALTER TABLE delivery DROP thread_id;
DROP INDEX delivery_listed_once;
CREATE INDEX delivery_listed ON delivery (notification_id, channel, address) WHERE listed;

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE check_violation USING MESSAGE = format('A delivery cannot go from %s to %s.', OLD.state, NEW.state);
END $$;
CREATE TRIGGER allowed_change AFTER UPDATE OF state ON delivery FOR EACH ROW WHEN (
  OLD.state <> NEW.state AND NOT CASE OLD.state
    WHEN 'queued' THEN NEW.state IN ('sending', 'cancelled', 'delivered')
    WHEN 'sending' THEN NEW.state IN ('sent', 'delivered', 'queued', 'held', 'previewed', 'failed', 'expired', 'cancelled', 'suppressed')
    WHEN 'held' THEN NEW.state IN ('queued', 'sending', 'cancelled', 'delivered')
    WHEN 'sent' THEN NEW.state IN ('delivered', 'failed')
    WHEN 'failed' THEN NEW.state IN ('queued', 'delivered')
    WHEN 'suppressed' THEN NEW.state IN ('queued', 'delivered')
    WHEN 'previewed' THEN NEW.state = 'queued'
    WHEN 'expired' THEN NEW.state = 'delivered'
    WHEN 'cancelled' THEN NEW.state = 'delivered'
    ELSE false
  END
) EXECUTE FUNCTION refuse_change()`;

// Small shapes are quick to measure when they are read, so their rows are not rewritten.
const AREA_SIZES = `
ALTER TABLE subscription_area ADD bytes integer;
UPDATE subscription_area SET bytes = greatest(
  octet_length(geometry::text), 24 * (octet_length(geometry::text) - octet_length(replace(replace(geometry::text, '[', ''), '{', '')))
) WHERE pg_column_size(geometry) > 2000`;

/** All of it runs inside PostgreSQL, so Node's memory does not grow with the record. */
export class ThreadsAndStandings1797850000000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const sql of [THREADS, ENTRIES, STANDINGS, WAKE_UPS, DELIVERIES, AREA_SIZES])
      await runner.query(sql);
  }
}
