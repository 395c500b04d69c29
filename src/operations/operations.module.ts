import { Module } from '@nestjs/common';
import { DeliveryModule } from '../delivery/delivery.module';
import { MetricsController } from './metrics.controller';
import { MetricsService } from './metrics.service';
import { ProvidersController } from './providers.controller';
import { ProvidersService } from './providers.service';
import { QueueBoard } from './queue-board';
import { Retention, RETENTION_SETTINGS } from './retention';
import { RetentionRepository } from './retention.repository';

@Module({
  imports: [DeliveryModule],
  controllers: [MetricsController, ProvidersController],
  providers: [
    RETENTION_SETTINGS,
    MetricsService,
    ProvidersService,
    QueueBoard,
    Retention,
    RetentionRepository,
  ],
})
export class OperationsModule {}
