import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CapabilitiesModule } from '../capabilities/capabilities.module';
import { ConsumersModule } from '../consumers/consumers.module';
import { Erasure } from '../consumers/erasure';
import { DeliveryModule } from '../delivery/delivery.module';
import { GeocodesModule } from '../geocodes/geocodes.module';
import { Audiences } from './audience/audience';
import { AudiencePreview } from './audience/audience-preview';
import { LeftOut } from './audience/left-out';
import { AlertPreparer } from './audience/prepared-alert';
import { ShapelessCodesRepository } from './audience/shapeless-codes.repository';
import { TopicAudience } from './audience/topic-audience';
import { DirectPost } from './direct-post';
import { FanOutRepository } from './fan-out/fan-out.repository';
import { FanOutWorkload } from './fan-out/fan-out.workload';
import { RecipientWriter } from './fan-out/recipient-writer';
import { RecipientsRepository } from './fan-out/recipients.repository';
import { Redirects } from './fan-out/redirects';
import { RedirectsRepository } from './fan-out/redirects.repository';
import { SmallFanOutWorkload } from './fan-out/small-fan-out.workload';
import { InboxEntryEntity } from './inbox-entry.entity';
import { NamedAudience } from './naming/named-audience';
import { NamedLeaverEntity } from './naming/named-leaver.entity';
import { NamedLeaversRepository } from './naming/named-leavers.repository';
import { NamingReader } from './naming/naming-reader';
import { NamingRepository } from './naming/naming.repository';
import { NotificationReader } from './notification-reader';
import { NotificationEntity } from './notification.entity';
import { NotificationsRepository } from './notifications.repository';
import { Publisher } from './publisher';
import { Repeats } from './repeats/repeats';
import { HeldRepeatEntity, RepeatSeriesEntity, RepeatWindowEntity } from './repeats/repeats.entity';
import { RepeatsRepository } from './repeats/repeats.repository';
import { MailWarnings } from './warnings/mail-warnings';
import { SmsReadersRepository } from './warnings/sms-readers.repository';
import { SmsWarnings } from './warnings/sms-warnings';

const SHARED = [
  Publisher,
  DirectPost,
  NotificationReader,
  NamingReader,
  NotificationsRepository,
  Audiences,
  AudiencePreview,
  AlertPreparer,
  LeftOut,
  RecipientWriter,
  Redirects,
  Repeats,
  SmsWarnings,
  MailWarnings,
];

@Module({
  imports: [
    TypeOrmModule.forFeature([NotificationEntity, InboxEntryEntity, NamedLeaverEntity]),
    TypeOrmModule.forFeature([RepeatSeriesEntity, RepeatWindowEntity, HeldRepeatEntity]),
    CapabilitiesModule,
    ConsumersModule,
    DeliveryModule,
    GeocodesModule,
  ],
  providers: [
    ...SHARED,
    ShapelessCodesRepository,
    TopicAudience,
    NamedAudience,
    NamedLeaversRepository,
    NamingRepository,
    FanOutWorkload,
    SmallFanOutWorkload,
    FanOutRepository,
    RecipientsRepository,
    RedirectsRepository,
    RepeatsRepository,
    SmsReadersRepository,
  ],
  exports: SHARED,
})
export class NotificationsModule {
  constructor(erasure: Erasure, notifications: NotificationsRepository) {
    erasure.include((transaction, people) =>
      notifications.erase(
        transaction,
        people.map(({ username }) => username),
      ),
    );
  }
}
