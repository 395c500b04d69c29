import { Column, Entity, PrimaryColumn } from 'typeorm';
import { Keyring } from '../config/keyring';
import type { Settings } from '../config/settings';
import { assertFitForNewInstallation } from '../config/weak-secrets';
import { found } from '../errors/problem';
import { StartFailure } from '../errors/start-failure';
import { Database } from './database';

@Entity('installation')
export class InstallationEntity {
  @PrimaryColumn('boolean', { default: true })
  singleton!: boolean;

  @Column('uuid', { default: () => 'ordered_uuid()' })
  id!: string;

  @Column('bytea')
  secretFingerprint!: Buffer;
}

/** Tells this database from any other that shares a Redis with it. */
export abstract class Installation {
  abstract name: string;
}

function fingerprintOf(keyring: Keyring): Buffer {
  return keyring.sign('fingerprint', '');
}

/**
 * Undefined before the first start. Refuses another APP_SECRET, which would turn every producer away and break
 * every link.
 */
export async function readInstallation(
  database: Database,
  keyring: Keyring,
): Promise<Installation | undefined> {
  const row = await database.first<{ name: string; stored: Buffer }>(
    `SELECT current_database() || ':' || id AS name, secret_fingerprint AS stored FROM installation`,
  );
  if (row && !row.stored.equals(fingerprintOf(keyring))) {
    throw new StartFailure(
      'APP_SECRET is not the one that this database was set up with; see docs/operations.md.',
    );
  }
  return row && { name: row.name };
}

export async function openInstallation(
  database: Database,
  keyring: Keyring,
  { warnings }: Settings,
): Promise<Installation> {
  const existing = await readInstallation(database, keyring);
  if (existing) return existing;
  assertFitForNewInstallation(warnings);
  await database.execute('INSERT INTO installation (secret_fingerprint) VALUES ($1) ON CONFLICT DO NOTHING', [
    fingerprintOf(keyring),
  ]);
  return found(await readInstallation(database, keyring), 'installation');
}
