import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const SCHEMA = `
ALTER TABLE geocode ADD origin text NOT NULL DEFAULT 'import';

CREATE TABLE code_alias (
  key text COLLATE "C",
  target text COLLATE "C",
  origin text,
  type text NOT NULL,
  target_type text NOT NULL,
  PRIMARY KEY (key, target, origin)
);

CREATE TABLE shape_download (
  id text PRIMARY KEY,
  type text NOT NULL,
  due_at timestamptz NOT NULL,
  is_running boolean NOT NULL,
  edition text,
  failures integer NOT NULL DEFAULT 0,
  error text
);

INSERT INTO code_set (type, description, reference)
VALUES ('SAME', 'Counties and states of the US by their six-digit SAME code.', 'https://www.weather.gov/nwr/counties')
ON CONFLICT DO NOTHING`;

export class ShapesOfCodes1797880002000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
