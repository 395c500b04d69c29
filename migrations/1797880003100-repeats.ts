import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const SCHEMA = `
ALTER TABLE topic ADD repeat_after text;

CREATE TABLE repeat_series (
  fingerprint uuid PRIMARY KEY,
  id uuid NOT NULL UNIQUE,
  ends_at timestamptz NOT NULL
);
CREATE INDEX repeat_series_ends ON repeat_series (ends_at);

CREATE TABLE repeat_window (
  person uuid,
  series_id uuid,
  fingerprint uuid,
  notification_id uuid NOT NULL REFERENCES notification ON DELETE CASCADE,
  unsent_ids uuid[] NOT NULL DEFAULT '{}',
  PRIMARY KEY (person, series_id, fingerprint)
);
CREATE INDEX repeat_window_notification ON repeat_window (notification_id);
CREATE INDEX repeat_window_series ON repeat_window (series_id, notification_id);

CREATE TABLE held_repeat (
  notification_id uuid REFERENCES notification ON DELETE CASCADE,
  person uuid,
  repeat_of uuid NOT NULL,
  PRIMARY KEY (notification_id, person)
);
CREATE INDEX held_repeat_person ON held_repeat (person);
`;

export class Repeats1797880003100 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
