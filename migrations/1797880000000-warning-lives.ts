import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const SCHEMA = `
ALTER TABLE delivery ADD expires_at timestamptz, ADD is_ending boolean NOT NULL DEFAULT false, ADD repeats uuid;
ALTER TABLE inbox_entry ADD news_ids uuid[], ADD news_kinds text[];

ALTER TABLE cap_alert
  DROP came_late,
  ADD family_id uuid,
  ADD life text NOT NULL DEFAULT 'closed',
  ADD in_force_until timestamptz,
  ADD replaces boolean NOT NULL DEFAULT false,
  ADD ends boolean NOT NULL DEFAULT false,
  ADD hazards text[] NOT NULL DEFAULT '{}',
  ADD event_keys text[] NOT NULL DEFAULT '{}',
  ADD source_id uuid,
  ADD credit json,
  ADD unsettled_since timestamptz;

CREATE TABLE latecomer (
  id uuid PRIMARY KEY DEFAULT ordered_uuid(),
  consumer_id uuid,
  subscription_id uuid,
  due_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX latecomer_due ON latecomer (due_at)`;

// A thread's last alert is open. Its hazards are not known here, and '*' only says that it has some.
const FAMILIES = String.raw`
UPDATE cap_alert a
SET family_id = coalesce(n.thread_id, n.id), replaces = msg_type <> 'Cancel', ends = msg_type = 'Cancel',
    hazards = CASE WHEN msg_type = 'Cancel' THEN '{}' ELSE '{*}'::text[] END
FROM notification n
WHERE n.id = a.notification_id AND a.msg_type IN ('Alert', 'Update', 'Cancel')
  AND a.document ->> 'status' = 'Actual' AND a.document ->> 'scope' = 'Public'
  AND (a.msg_type = 'Cancel' OR json_array_length(n.content -> 'infoElements') > 0);

UPDATE cap_alert a SET life = 'open', in_force_until = last.expires_at, event_keys = ARRAY(
  SELECT DISTINCT array_to_string(key, '.')
  FROM regexp_matches(a.document::text, '/([OEX])\.[A-Z]{3}\.([A-Z\d]{4})\.([A-Z]{2}\.[A-Z])\.(?!0000)(\d{4})\.', 'g') key
)
FROM (
  SELECT DISTINCT ON (family_id) n.id, n.expires_at, n.thread_id FROM cap_alert JOIN notification n ON n.id = notification_id
  WHERE replaces AND n.audience ->> 'kind' <> 'nobody' ORDER BY family_id, sent DESC, n.id DESC
) last
WHERE a.notification_id = last.id AND NOT EXISTS (SELECT FROM thread WHERE id = last.thread_id AND is_ended)`;

const INDEXES = `
CREATE INDEX cap_alert_family ON cap_alert (family_id, sent);
CREATE INDEX cap_alert_open ON cap_alert (family_id) WHERE life = 'open';
CREATE INDEX cap_alert_in_force ON cap_alert (in_force_until) WHERE life = 'open';
CREATE INDEX cap_alert_unsettled ON cap_alert (unsettled_since) WHERE unsettled_since IS NOT NULL;
CREATE INDEX cap_alert_event ON cap_alert USING gin (event_keys) WHERE event_keys <> '{}'`;

export class WarningLives1797880000000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const sql of [SCHEMA, FAMILIES, INDEXES]) await runner.query(sql);
  }
}
