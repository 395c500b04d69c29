import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const SCHEMA = `
ALTER TABLE delivery ADD named boolean NOT NULL DEFAULT false;
ALTER TABLE inbox_entry ADD named boolean NOT NULL DEFAULT false, ADD named_group text;

CREATE TABLE named_leaver (
  notification_id uuid REFERENCES notification ON DELETE CASCADE,
  consumer_id uuid REFERENCES consumer ON DELETE CASCADE,
  named_group text,
  PRIMARY KEY (notification_id, consumer_id)
);
CREATE INDEX named_leaver_consumer ON named_leaver (consumer_id, notification_id)`;

export class NamedRecipients1797870002000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
