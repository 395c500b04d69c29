import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

export class TopicRules1797890002000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(
      'ALTER TABLE topic ADD approval_above integer, ADD sign_up boolean NOT NULL DEFAULT false',
    );
  }
}
