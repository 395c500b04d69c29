import { QueryRunner } from 'typeorm';
import { ForwardMigration } from '../src/platform/database/forward-migration';

// It hangs on the notification, since a key to the delivery would be checked for each delivery that is deleted.
const COMPLAINTS = `
CREATE TABLE complaint (
  notification_id uuid REFERENCES notification ON DELETE CASCADE,
  delivery_id uuid,
  PRIMARY KEY (notification_id, delivery_id)
)`;

export class Complaints1797860002000 extends ForwardMigration {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(COMPLAINTS);
  }
}
