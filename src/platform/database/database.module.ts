import { join } from 'node:path';
import { Global, Logger, Module } from '@nestjs/common';
import { TypeOrmModule, TypeOrmModuleOptions } from '@nestjs/typeorm';
import { DataSourceOptions } from 'typeorm';
import { Keyring } from '../config/keyring';
import { Settings } from '../config/settings';
import { messageOf } from '../errors/caught';
import { PostgresNaming } from './columns';
import { connectAndMigrate } from './connect';
import { Database } from './database';
import { DatabaseHealth } from './database-health';
import { Installation, InstallationEntity, openInstallation } from './installation';

export function connectionOptions(settings: Settings): TypeOrmModuleOptions {
  const logger = new Logger(Database.name);
  return {
    type: 'postgres',
    url: settings.databaseUrl,
    applicationName: 'tocsin',
    poolSize: settings.databaseConnections,
    // A new server process takes a second to map a large cache, which the next alert should not wait for.
    extra: { idleTimeoutMillis: 600_000, keepAlive: true, keepAliveInitialDelayMillis: 30_000 },
    connectTimeoutMS: 10_000,
    poolErrorHandler: (error: unknown) => logger.warn(`Lost an idle connection: ${messageOf(error)}`),
    autoLoadEntities: true,
    namingStrategy: new PostgresNaming(),
    migrations: [join(__dirname, '../../../migrations/*.js')],
    synchronize: false,
    installExtensions: false,
    toRetry: () => false,
  };
}

@Global()
@Module({
  imports: [
    TypeOrmModule.forRootAsync({
      inject: [Settings],
      useFactory: connectionOptions,
      dataSourceFactory: (options) => connectAndMigrate(options as DataSourceOptions),
    }),
    TypeOrmModule.forFeature([InstallationEntity]),
  ],
  providers: [
    Database,
    DatabaseHealth,
    { provide: Installation, inject: [Database, Keyring, Settings], useFactory: openInstallation },
  ],
  exports: [Database, DatabaseHealth, Installation],
})
export class DatabaseModule {}
