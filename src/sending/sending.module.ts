import { Module } from '@nestjs/common';
import { DeliveryModule } from '../delivery/delivery.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { Senders } from './senders';

@Module({ imports: [DeliveryModule, NotificationsModule], providers: [Senders] })
export class SendingModule {}
