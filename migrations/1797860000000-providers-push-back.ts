import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

const WAITING = `
ALTER TABLE delivery ADD waiting_since timestamptz, ADD parked boolean NOT NULL DEFAULT false;
CREATE INDEX delivery_parked ON delivery (channel, rank, notification_id, id)
  WHERE parked AND due_at IS NOT NULL AND state = 'queued'`;

const REPORTS = `
CREATE TABLE provider_report (
  process_id uuid,
  channel text,
  provider text,
  report jsonb NOT NULL,
  clock_ms float8 NOT NULL,
  written_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (process_id, channel, provider)
)`;

// A provider may now give back what it had taken.
const CHANGES = `
DROP TRIGGER allowed_change ON delivery;
CREATE TRIGGER allowed_change AFTER UPDATE OF state ON delivery FOR EACH ROW WHEN (
  OLD.state <> NEW.state AND NOT CASE OLD.state
    WHEN 'queued' THEN NEW.state IN ('sending', 'cancelled', 'delivered')
    WHEN 'sending' THEN NEW.state IN ('sent', 'delivered', 'queued', 'held', 'previewed', 'failed', 'expired', 'cancelled', 'suppressed')
    WHEN 'held' THEN NEW.state IN ('queued', 'sending', 'cancelled', 'delivered')
    WHEN 'sent' THEN NEW.state IN ('delivered', 'failed', 'queued')
    WHEN 'failed' THEN NEW.state IN ('queued', 'delivered')
    WHEN 'suppressed' THEN NEW.state IN ('queued', 'delivered')
    WHEN 'previewed' THEN NEW.state = 'queued'
    WHEN 'expired' THEN NEW.state = 'delivered'
    WHEN 'cancelled' THEN NEW.state = 'delivered'
    ELSE false
  END
) EXECUTE FUNCTION refuse_change()`;

export class ProvidersPushBack1797860000000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    for (const sql of [WAITING, REPORTS, CHANGES]) await runner.query(sql);
  }
}
