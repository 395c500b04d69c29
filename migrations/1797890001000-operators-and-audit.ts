import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const SCHEMA = `
CREATE TABLE operator (
  id uuid PRIMARY KEY DEFAULT ordered_uuid(),
  email text NOT NULL,
  email_key text NOT NULL UNIQUE,
  name text NOT NULL,
  role text NOT NULL,
  topics text[] NOT NULL,
  language text NOT NULL,
  sso_identity text UNIQUE,
  signed_in_at timestamptz,
  created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE operator_token (
  id uuid PRIMARY KEY DEFAULT ordered_uuid(),
  operator_id uuid NOT NULL REFERENCES operator ON DELETE CASCADE,
  name text,
  hash bytea NOT NULL UNIQUE,
  created_at timestamptz NOT NULL DEFAULT now(),
  expires_at timestamptz
);
CREATE INDEX operator_token_operator ON operator_token (operator_id);

CREATE TABLE operator_link (
  id uuid PRIMARY KEY,
  operator_id uuid REFERENCES operator ON DELETE CASCADE,
  expires_at timestamptz NOT NULL
);

CREATE TABLE audit_entry (
  id uuid PRIMARY KEY DEFAULT ordered_uuid(),
  at timestamptz NOT NULL DEFAULT now(),
  actor json NOT NULL,
  action text NOT NULL,
  subject json NOT NULL,
  operator_id text
);
CREATE INDEX audit_entry_operator ON audit_entry (operator_id, id) WHERE operator_id IS NOT NULL;
CREATE INDEX audit_entry_rare ON audit_entry (action, id) WHERE action <> 'notification.send';
`;

export class OperatorsAndAudit1797890001000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
