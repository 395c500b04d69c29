import { DataSource, DataSourceOptions } from 'typeorm';
import { StartFailure } from '../errors/start-failure';
import { explainConnectFailure } from './connect-failure';

const OLDEST_MAJOR_VERSION = 15;

export async function assertSuitable(source: DataSource): Promise<void> {
  const [{ version, encoding }] = await source.query<{ version: number; encoding: string }[]>(
    `SELECT current_setting('server_version_num')::int / 10000 AS version, current_setting('server_encoding') AS encoding`,
  );
  if (version < OLDEST_MAJOR_VERSION) {
    throw new StartFailure(
      `DATABASE_URL leads to PostgreSQL ${version}; ${OLDEST_MAJOR_VERSION} or later is needed.`,
    );
  }
  if (encoding !== 'UTF8') {
    throw new StartFailure(
      `The database at DATABASE_URL is encoded as ${encoding}; create it with ENCODING 'UTF8'.`,
    );
  }
}

/** Processes that start together take turns, and all but the first find nothing left to do. */
async function migrate(source: DataSource): Promise<void> {
  await source.transaction(async (turn) => {
    await turn.query(`SELECT pg_advisory_xact_lock(hashtext('tocsin:migrate'))`);
    await source.runMigrations({ transaction: 'all' });
  });
}

export function connect(options: DataSourceOptions): Promise<DataSource> {
  return new DataSource(options).initialize().catch((error: unknown) => {
    throw new StartFailure(explainConnectFailure(error));
  });
}

export async function connectAndMigrate(options: DataSourceOptions): Promise<DataSource> {
  const source = await connect(options);
  try {
    await assertSuitable(source);
    await migrate(source);
    return source;
  } catch (error) {
    await source.destroy();
    throw error;
  }
}
