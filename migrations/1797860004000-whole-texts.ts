import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

export class WholeTexts1797860004000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE whole_text (
        token text PRIMARY KEY,
        notification_id uuid NOT NULL REFERENCES notification ON DELETE CASCADE,
        language text NOT NULL,
        text text NOT NULL,
        is_digest boolean NOT NULL
      );
      CREATE INDEX whole_text_notification ON whole_text (notification_id)`);
  }
}
