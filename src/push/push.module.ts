import { MiddlewareConsumer, Module, NestModule, RequestMethod } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import type { NextFunction, Request, Response } from 'express';
import { ConsumersModule } from '../consumers/consumers.module';
import { Erasure } from '../consumers/erasure';
import { DeliveryModule } from '../delivery/delivery.module';
import { anyOrigin } from '../incidents/any-origin';
import { IncidentsModule } from '../incidents/incidents.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { DeviceAudience } from './device-audience';
import { AdminDevicesController } from './devices/admin-devices.controller';
import { DeviceEntity } from './devices/device.entity';
import { DevicesController } from './devices/devices.controller';
import { DevicesRepository } from './devices/devices.repository';
import { DevicesService } from './devices/devices.service';
import { PushChannels } from './push-channels';
import { PushController } from './push.controller';
import { PushService } from './push.service';
import { PUSH_SETTINGS } from './push.settings';
import { RenewalsController } from './webpush/renewals.controller';
import { RenewalsService } from './webpush/renewals.service';

/** `POST /notifications/{incidentId}` is routed first, and would take "push" for an id. */
function asBarePush(request: Request, _response: Response, next: NextFunction): void {
  request.url = request.url.replace(/\/notifications(?=\/push)/i, '');
  next();
}

@Module({
  imports: [
    TypeOrmModule.forFeature([DeviceEntity]),
    ConsumersModule,
    DeliveryModule,
    IncidentsModule,
    NotificationsModule,
  ],
  controllers: [PushController, DevicesController, AdminDevicesController, RenewalsController],
  providers: [
    PUSH_SETTINGS,
    PushService,
    PushChannels,
    DeviceAudience,
    DevicesService,
    DevicesRepository,
    RenewalsService,
  ],
})
export class PushModule implements NestModule {
  constructor(erasure: Erasure, devices: DevicesRepository) {
    erasure.include((transaction, people) =>
      devices.erase(
        transaction,
        people.map(({ id }) => id),
      ),
    );
  }

  configure(consumer: MiddlewareConsumer): void {
    consumer.apply(asBarePush).forRoutes({ path: 'notifications/push', method: RequestMethod.POST });
    consumer.apply(anyOrigin).forRoutes('push', 'register', 'unregister', 'renew');
  }
}
