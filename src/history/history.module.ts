import { Module } from '@nestjs/common';
import { ConsumersModule } from '../consumers/consumers.module';
import { DeliveryModule } from '../delivery/delivery.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { AdminHistoryController } from './admin-history.controller';
import { ConsumerHistoryController } from './consumer-history.controller';
import { ExplainRepository } from './explain.repository';
import { ExplainService } from './explain.service';
import { HistoryRepository } from './history.repository';
import { HistoryService } from './history.service';
import { ProducerHistoryController } from './producer-history.controller';
import { ReachController } from './reach.controller';
import { ReachRepository } from './reach.repository';
import { ReachService } from './reach.service';

@Module({
  imports: [ConsumersModule, DeliveryModule, NotificationsModule],
  controllers: [
    ConsumerHistoryController,
    ProducerHistoryController,
    AdminHistoryController,
    ReachController,
  ],
  providers: [
    HistoryService,
    ExplainService,
    ExplainRepository,
    HistoryRepository,
    ReachService,
    ReachRepository,
  ],
  exports: [HistoryService],
})
export class HistoryModule {}
