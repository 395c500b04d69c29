import { Module } from '@nestjs/common';
import { DeliveryModule } from '../delivery/delivery.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { Rehearsal } from './rehearsal';
import { ReviewService } from './review.service';

@Module({
  imports: [NotificationsModule, DeliveryModule],
  providers: [ReviewService, Rehearsal],
  exports: [ReviewService, Rehearsal],
})
export class ReviewModule {}
