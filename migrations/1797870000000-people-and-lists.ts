import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

// Nobody is merged here: people whose usernames differ only by case stay apart, and imports report them.
// A subscription that is already disabled gets no `switched_off_by`, so it counts as an opt-out.
const SCHEMA = `
ALTER TABLE consumer
  ADD name text,
  ADD name_words text COLLATE "C",
  ADD groups text[] NOT NULL DEFAULT '{}',
  ADD group_keys text[] NOT NULL DEFAULT '{}',
  ADD manual_group_keys text[] NOT NULL DEFAULT '{}',
  ADD own_changes text[] NOT NULL DEFAULT '{}';
CREATE INDEX consumer_group ON consumer USING gin (group_keys) WHERE group_keys <> '{}';

ALTER TABLE subscription
  ADD switched_off_by text,
  ADD is_manual boolean NOT NULL DEFAULT false,
  ADD own_changes text[] NOT NULL DEFAULT '{}';

-- Enabling a subscription ends an opt-out.
DELETE FROM opt_out o USING subscription s WHERE s.consumer_id = o.consumer_id AND s.topic_id = o.topic_id AND s.enabled;

CREATE TABLE alias (
  consumer_id uuid REFERENCES consumer ON DELETE CASCADE,
  kind text,
  value text,
  PRIMARY KEY (consumer_id, kind, value)
);
CREATE INDEX alias_value ON alias (value);

CREATE TABLE suppression (
  id uuid PRIMARY KEY DEFAULT ordered_uuid(),
  address_hash bytea NOT NULL,
  topic_id uuid REFERENCES topic ON DELETE CASCADE
);
CREATE INDEX suppression_address ON suppression (address_hash);

CREATE TABLE list_member (
  consumer_id uuid REFERENCES consumer ON DELETE CASCADE,
  list text,
  topic_ids uuid[] NOT NULL,
  group_keys text[] NOT NULL,
  PRIMARY KEY (consumer_id, list)
);
CREATE INDEX list_member_list ON list_member (list)`;

export class PeopleAndLists1797870000000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
