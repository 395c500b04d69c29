import { Module } from '@nestjs/common';
import { ApprovalsModule } from '../approvals/approvals.module';
import { DeliveryModule } from '../delivery/delivery.module';
import { FollowupsModule } from '../followups/followups.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { FollowupsController } from './followups.controller';
import { NotifyController } from './notify.controller';
import { NotifyService } from './notify.service';
import { ProducersController } from './producers.controller';
import { ProducersService } from './producers.service';
import { RemarksService } from './remarks.service';
import { TestMessageService } from './test-message.service';

@Module({
  imports: [ApprovalsModule, DeliveryModule, FollowupsModule, NotificationsModule],
  controllers: [NotifyController, FollowupsController, ProducersController],
  providers: [NotifyService, ProducersService, RemarksService, TestMessageService],
})
export class ProducersModule {}
