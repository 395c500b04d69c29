import { NestFactory } from '@nestjs/core';
import { ConfigModule } from '../platform/config/config.module';
import { NO_REDIS, type Settings } from '../platform/config/settings';
import { Database } from '../platform/database/database';
import { DatabaseModule } from '../platform/database/database.module';
import { provision } from '../platform/embedded/provision';
import { EXIT, type ExitCode } from './failure';
import type { Output } from './output';
import { loadSettings } from './settings';

/** Opening the database migrates it, and checks APP_SECRET, as at any start. */
async function migrationsOf(settings: Settings): Promise<string[]> {
  const context = await NestFactory.createApplicationContext(
    { ...ConfigModule.forRoot(settings), imports: [DatabaseModule] },
    { abortOnError: false, logger: false },
  );
  try {
    const { names } = await context
      .get(Database)
      .one<{ names: string[] }>('SELECT array_agg(name::text ORDER BY id) AS names FROM migrations');
    return names;
  } finally {
    await context.close();
  }
}

export async function migrate(output: Output): Promise<ExitCode> {
  const provisions = await provision({ ...loadSettings(output), redisUrl: NO_REDIS });
  const migrations = await migrationsOf(provisions.settings).finally(() => provisions.release());
  output.result({ migrations }, `The database is up to date, with ${migrations.length} migrations.`);
  return EXIT.done;
}
