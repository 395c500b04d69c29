import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const SCHEMA = `
CREATE TABLE sign_up (
  id uuid PRIMARY KEY REFERENCES notification ON DELETE CASCADE,
  token_hash bytea NOT NULL UNIQUE,
  language text NOT NULL,
  request json,
  expires_at timestamptz NOT NULL
);
CREATE INDEX sign_up_expiry ON sign_up (expires_at);

CREATE TABLE signed_up (
  consumer_id uuid PRIMARY KEY REFERENCES consumer ON DELETE CASCADE
);

CREATE TABLE opt_out_undo (
  consumer_id uuid,
  topic_id uuid,
  id uuid NOT NULL,
  subscription json,
  left_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (consumer_id, topic_id),
  FOREIGN KEY (consumer_id, topic_id) REFERENCES opt_out ON DELETE CASCADE
);
`;

export class SignUp1797890003100 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
