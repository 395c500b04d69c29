import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const SCHEMA = `
ALTER TABLE cap_source
  ADD preset text,
  ADD region text,
  ADD mirror text,
  ADD urls json NOT NULL DEFAULT '{}',
  ADD contact text,
  ADD headers bytea,
  ADD header_names text[] NOT NULL DEFAULT '{}',
  ADD full_state boolean NOT NULL DEFAULT false,
  ADD digest text,
  ADD watched jsonb NOT NULL DEFAULT '[]',
  ADD unplaced jsonb NOT NULL DEFAULT '[]',
  ADD shapes_error text,
  ADD degraded_at timestamptz,
  ADD alarm text,
  ADD started_at timestamptz NOT NULL DEFAULT now();

UPDATE cap_source SET started_at = created_at;

ALTER TABLE cap_source_entry ADD alerts jsonb NOT NULL DEFAULT '[]'`;

export class SourcePresetsAndHealth1797880001000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
