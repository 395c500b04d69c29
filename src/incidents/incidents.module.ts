import { MiddlewareConsumer, Module, NestModule } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { moxieSettings } from '../auth/signatures/moxie-settings';
import { FollowupsModule } from '../followups/followups.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { Settings } from '../platform/config/settings';
import { anyOrigin } from './any-origin';
import { BoardController } from './board.controller';
import { BoardService } from './board.service';
import { IncidentViews } from './incident-views';
import { IncidentEntity, IncidentPushEntity } from './incident.entity';
import { IncidentsController } from './incidents.controller';
import { IncidentsRepository } from './incidents.repository';
import { IncidentsService } from './incidents.service';
import { MoxieDates } from './moxie-dates';
import { RemarksController } from './remarks.controller';
import { RemarksService } from './remarks.service';

@Module({
  imports: [
    TypeOrmModule.forFeature([IncidentEntity, IncidentPushEntity]),
    NotificationsModule,
    FollowupsModule,
  ],
  controllers: [BoardController, IncidentsController, RemarksController],
  providers: [
    {
      provide: IncidentViews,
      inject: [Settings, MoxieDates],
      useFactory: ({ publicUrl }: Settings, dates: MoxieDates) => new IncidentViews(publicUrl, dates),
    },
    moxieSettings,
    MoxieDates,
    BoardService,
    IncidentsService,
    IncidentsRepository,
    RemarksService,
  ],
  exports: [IncidentsService, IncidentsRepository],
})
export class IncidentsModule implements NestModule {
  configure(consumer: MiddlewareConsumer): void {
    consumer.apply(anyOrigin).forRoutes('notifications');
  }
}
