import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const SCHEMA = `
CREATE TABLE approval (
  id uuid PRIMARY KEY DEFAULT ordered_uuid(),
  state text NOT NULL DEFAULT 'pending',
  topic text NOT NULL,
  sender_id uuid NOT NULL,
  sender_name text NOT NULL,
  people integer NOT NULL,
  summary json NOT NULL,
  draft json NOT NULL,
  follows_id uuid,
  idempotency_key text,
  request_hash bytea,
  created_at timestamptz NOT NULL DEFAULT now(),
  expires_at timestamptz NOT NULL,
  remind_at timestamptz NOT NULL,
  decision json,
  notification_id uuid
);
CREATE UNIQUE INDEX approval_idempotency ON approval (sender_id, idempotency_key);
CREATE INDEX approval_pending ON approval (id) WHERE state = 'pending';
CREATE INDEX approval_expiry ON approval (expires_at);

CREATE TABLE draft (
  id uuid PRIMARY KEY DEFAULT ordered_uuid(),
  name text,
  operator_id uuid REFERENCES operator ON DELETE CASCADE,
  topic text REFERENCES topic (name) ON DELETE CASCADE,
  request json NOT NULL,
  valid_for_minutes integer,
  updated_at timestamptz NOT NULL DEFAULT now()
);
`;

export class ApprovalsAndDrafts1797890002100 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
