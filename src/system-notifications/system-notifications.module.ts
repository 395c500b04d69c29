import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AgentDialectModule } from '../agent-dialect/agent-dialect.module';
import { ConsumersModule } from '../consumers/consumers.module';
import { Erasure } from '../consumers/erasure';
import { AdminSystemController } from './admin-system.controller';
import { SystemNotificationEntity, SystemReceiptEntity } from './system-notification.entity';
import { SystemNotificationsRepository } from './system-notifications.repository';
import { SystemNotificationsService } from './system-notifications.service';
import { SystemController } from './system.controller';

@Module({
  imports: [
    TypeOrmModule.forFeature([SystemNotificationEntity, SystemReceiptEntity]),
    AgentDialectModule,
    ConsumersModule,
  ],
  controllers: [SystemController, AdminSystemController],
  providers: [SystemNotificationsService, SystemNotificationsRepository],
  exports: [SystemNotificationsService, SystemNotificationsRepository],
})
export class SystemNotificationsModule {
  constructor(erasure: Erasure, repository: SystemNotificationsRepository) {
    erasure.include((transaction, people) =>
      repository.erase(
        transaction,
        people.map(({ username }) => username),
      ),
    );
  }
}
