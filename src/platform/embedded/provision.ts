import { join } from 'node:path';
import { APP_SECRET_FILE } from '../config/data-files';
import { GivenSettings, NO_REDIS, Settings } from '../config/settings';
import { DataFolder } from './data-folder';
import { keepRunning, type KeptServer } from './keep-running';
import { restartPostgres, startPostgres } from './postgres';
import { hasRedisServer, restartRedis, startRedis } from './redis';

export interface Provisions {
  settings: Settings;
  postgres?: KeptServer;
  redis?: KeptServer;
  /** Where the admin token is, if it was generated. */
  adminTokenFile?: string;
  release(): Promise<void>;
}

async function keptPostgres(folder: DataFolder): Promise<KeptServer> {
  const first = await startPostgres(folder);
  return keepRunning('PostgreSQL', first, () => restartPostgres(folder, first.url));
}

async function keptRedis(directory?: string): Promise<KeptServer> {
  const first = await startRedis({ directory });
  return keepRunning('Redis', first, () => restartRedis(first.url, directory));
}

/** Supplies what the operator left out: secrets, a private PostgreSQL and a private Redis. */
export async function provision(given: GivenSettings): Promise<Provisions> {
  const folder = given.databaseUrl ? undefined : await DataFolder.open(given.dataDir);
  let postgres: KeptServer | undefined;
  let redis: KeptServer | undefined;
  const release = async (): Promise<void> => {
    await Promise.all([postgres?.stop(), redis?.stop()]);
    folder?.close();
  };

  try {
    postgres = folder && (await keptPostgres(folder));
    // A private Redis is no use to an API and a worker that are separate processes.
    if (!given.redisUrl && given.role === 'all' && hasRedisServer()) {
      redis = await keptRedis(folder && join(folder.path, 'redis'));
    }
    const databaseUrl = given.databaseUrl ?? postgres?.url;
    const adminToken = given.adminToken ?? folder?.secret('admin-token');
    const appSecret = given.appSecret ?? folder?.secret(APP_SECRET_FILE);
    if (!databaseUrl || !adminToken || !appSecret)
      throw new Error('An external database needs both secrets.');

    const redisUrl = given.redisUrl === NO_REDIS ? undefined : (given.redisUrl ?? redis?.url);
    return {
      settings: { ...given, databaseUrl, adminToken, appSecret, redisUrl },
      postgres,
      redis,
      adminTokenFile: given.adminToken ? undefined : join(given.dataDir, 'admin-token'),
      release,
    };
  } catch (error) {
    await release();
    throw error;
  }
}
