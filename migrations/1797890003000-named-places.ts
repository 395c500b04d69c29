import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const SCHEMA = `
CREATE TABLE place (
  id uuid PRIMARY KEY DEFAULT ordered_uuid(),
  name text NOT NULL,
  name_words text COLLATE "C" NOT NULL,
  is_public boolean NOT NULL,
  geometry json,
  code_key text COLLATE "C" UNIQUE,
  created_at timestamptz NOT NULL DEFAULT now(),
  CONSTRAINT place_has_one_shape CHECK ((geometry IS NULL) <> (code_key IS NULL))
);
CREATE INDEX place_name ON place (name_words);
`;

export class NamedPlaces1797890003000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
