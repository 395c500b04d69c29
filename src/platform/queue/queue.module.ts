import { BullModule } from '@nestjs/bull';
import { DynamicModule, Module } from '@nestjs/common';
import { Settings } from '../config/settings';
import { Installation } from '../database/installation';
import { Dispatcher } from './dispatcher';
import { laneName } from './lane';
import { keyPrefixOf, RedisConnections } from './redis-connections';
import { RedisHealth } from './redis-health';

function bullQueues(workloads: readonly string[]): DynamicModule[] {
  const names = workloads.flatMap((workload) => [laneName(workload, true), laneName(workload, false)]);
  return [
    BullModule.forRootAsync({
      inject: [RedisConnections, Installation],
      useFactory: (redis: RedisConnections, installation: Installation) => ({
        prefix: keyPrefixOf(installation),
        createClient: (purpose) => redis.clientFor(purpose),
        // Results and retries live in PostgreSQL, so Redis keeps nothing of a finished job.
        defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
        // How long a worker rests after Redis has refused it.
        settings: { retryProcessDelay: 1000 },
      }),
    }),
    BullModule.registerQueue(...names.map((name) => ({ name }))),
  ];
}

@Module({})
export class QueueModule {
  static forRoot(settings: Settings, workloads: readonly string[]): DynamicModule {
    return {
      module: QueueModule,
      global: true,
      imports: settings.redisUrl ? bullQueues(workloads) : [],
      providers: [RedisConnections, RedisHealth, Dispatcher],
      exports: [RedisConnections, RedisHealth, Dispatcher],
    };
  }
}
