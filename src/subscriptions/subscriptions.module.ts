import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AuthModule } from '../auth/auth.module';
import { CapabilitiesModule } from '../capabilities/capabilities.module';
import { ConsumersModule } from '../consumers/consumers.module';
import { DeliveryModule } from '../delivery/delivery.module';
import { GeocodesModule } from '../geocodes/geocodes.module';
import { LatecomersModule } from '../latecomers/latecomers.module';
import { EnrolmentController } from './enrolment/enrolment.controller';
import { EnrolmentRepository } from './enrolment/enrolment.repository';
import { EnrolmentService } from './enrolment/enrolment.service';
import { LeaversRepository } from './leavers.repository';
import { OptOutsRepository } from './opt-outs.repository';
import { OptOutUndoEntity } from './opt-out-undo.entity';
import { OptOutUndosRepository } from './opt-out-undos.repository';
import { SubscriptionAreasRepository } from './subscription-areas.repository';
import { SubscriptionReaders } from './subscription-reader';
import { AnySubscriptionController, OwnSubscriptionController } from './subscription.controller';
import { OptOutEntity, SubscriptionAreaEntity, SubscriptionEntity } from './subscription.entity';
import { SubscriptionsController } from './subscriptions.controller';
import { SubscriptionsRepository } from './subscriptions.repository';
import { SubscriptionsService } from './subscriptions.service';
import { UnsubscribeController } from './unsubscribe.controller';
import { UnsubscribeService } from './unsubscribe.service';

@Module({
  imports: [
    TypeOrmModule.forFeature([SubscriptionEntity, SubscriptionAreaEntity, OptOutEntity, OptOutUndoEntity]),
    AuthModule,
    CapabilitiesModule,
    ConsumersModule,
    DeliveryModule,
    GeocodesModule,
    LatecomersModule,
  ],
  controllers: [
    SubscriptionsController,
    OwnSubscriptionController,
    AnySubscriptionController,
    UnsubscribeController,
    EnrolmentController,
  ],
  providers: [
    SubscriptionsService,
    UnsubscribeService,
    EnrolmentService,
    EnrolmentRepository,
    LeaversRepository,
    SubscriptionReaders,
    SubscriptionsRepository,
    SubscriptionAreasRepository,
    OptOutsRepository,
    OptOutUndosRepository,
  ],
  exports: [
    SubscriptionsService,
    UnsubscribeService,
    SubscriptionReaders,
    SubscriptionsRepository,
    OptOutsRepository,
  ],
})
export class SubscriptionsModule {}
