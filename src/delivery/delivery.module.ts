import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { BacklogRepository } from './backlog.repository';
import { Channels } from './channel';
import { DeliveriesRepository } from './deliveries.repository';
import { DeliveryEntity } from './delivery.entity';
import { DeliveryService } from './delivery.service';
import { DeliveryMetrics } from './delivery-metrics';
import { Finishers } from './finishers';
import { Leases } from './leases';
import { MessageEntity } from './message.entity';
import { MessagesRepository } from './messages.repository';

const SHARED = [
  Channels,
  Finishers,
  Leases,
  DeliveryMetrics,
  DeliveryService,
  BacklogRepository,
  DeliveriesRepository,
  MessagesRepository,
];

@Module({
  imports: [TypeOrmModule.forFeature([DeliveryEntity, MessageEntity])],
  providers: SHARED,
  exports: SHARED,
})
export class DeliveryModule {}
