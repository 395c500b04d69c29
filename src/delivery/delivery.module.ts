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
import { ParkedRepository } from './parked.repository';
import { ProviderReportEntity } from './provider-report.entity';
import { ProviderReportsRepository } from './provider-reports.repository';
import { ProviderStates } from './provider-states';

const SHARED = [
  Channels,
  Finishers,
  Leases,
  DeliveryMetrics,
  DeliveryService,
  BacklogRepository,
  DeliveriesRepository,
  MessagesRepository,
  ParkedRepository,
  ProviderReportsRepository,
  ProviderStates,
];

@Module({
  imports: [TypeOrmModule.forFeature([DeliveryEntity, MessageEntity, ProviderReportEntity])],
  providers: SHARED,
  exports: SHARED,
})
export class DeliveryModule {}
