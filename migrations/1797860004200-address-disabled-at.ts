import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

// Sends, receipts, devices and people all disable addresses, so the table itself keeps this record.
const SCHEMA = `
ALTER TABLE address ADD disabled_at timestamptz;

UPDATE address a SET disabled_at = (
  SELECT max(ended_at) FROM delivery d
  WHERE d.consumer_id = a.consumer_id AND d.channel = a.type AND d.address = a.value AND d.error = a.disabled_reason
) WHERE NOT enabled AND disabled_reason IS NOT NULL;

CREATE FUNCTION record_disabling() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  IF NEW.enabled THEN
    NEW.disabled_at := NULL;
  ELSIF OLD.enabled THEN
    NEW.disabled_at := now();
  ELSIF OLD.confirmed AND NEW.disabled_reason IS DISTINCT FROM OLD.disabled_reason THEN
    -- A late refusal must hide neither an opt-out, nor that someone turned it off, which has no reason.
    NEW.disabled_reason := CASE WHEN strpos(OLD.disabled_reason, NEW.disabled_reason) > 0 THEN OLD.disabled_reason
                                ELSE OLD.disabled_reason || ' Then: ' || NEW.disabled_reason END;
  END IF;
  RETURN NEW;
END $$;

CREATE TRIGGER record_disabling BEFORE UPDATE OF enabled, disabled_reason ON address FOR EACH ROW
WHEN (NOT (OLD.enabled AND NEW.enabled)) EXECUTE FUNCTION record_disabling()`;

export class AddressDisabledAt1797860004200 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(SCHEMA);
  }
}
