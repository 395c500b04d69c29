import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { CapabilitiesModule } from '../capabilities/capabilities.module';
import { ConsumersModule } from '../consumers/consumers.module';
import { DeliveryModule } from '../delivery/delivery.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { PlacesModule } from '../places/places.module';
import { SubscriptionsModule } from '../subscriptions/subscriptions.module';
import { ConfirmService } from './confirm.service';
import { Contacts } from './contacts';
import { Enrolment } from './enrolment';
import { ExpiredSignUps } from './expired-sign-ups';
import { SignUpLinks } from './sign-up-links';
import { SignUpReader } from './sign-up-reader';
import { SignUpController } from './sign-up.controller';
import { SignUpEntity } from './sign-up.entity';
import { SignUpService } from './sign-up.service';
import { signUpSettings } from './sign-up.settings';
import { SignUpsRepository } from './sign-ups.repository';
import { SignedUpAddresses } from './signed-up-addresses';

@Module({
  imports: [
    TypeOrmModule.forFeature([SignUpEntity]),
    CapabilitiesModule,
    ConsumersModule,
    DeliveryModule,
    NotificationsModule,
    PlacesModule,
    SubscriptionsModule,
  ],
  controllers: [SignUpController],
  providers: [
    signUpSettings,
    Contacts,
    SignUpReader,
    SignUpService,
    SignUpLinks,
    SignUpsRepository,
    ConfirmService,
    Enrolment,
    ExpiredSignUps,
    SignedUpAddresses,
  ],
  exports: [Contacts],
})
export class SignUpModule {}
