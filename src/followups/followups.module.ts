import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { DeliveryModule } from '../delivery/delivery.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { FollowupAudience } from './followup-audience';
import { FollowupsService } from './followups.service';
import { IncidentFollowupEntity } from './incident-followup.entity';
import { IncidentFollowupsRepository } from './incident-followups.repository';
import { IncidentFollowupsService } from './incident-followups.service';
import { StandingsRepository } from './standings.repository';
import { ThreadEntity } from './thread.entity';
import { ThreadsRepository } from './threads.repository';
import { WarningRecipients } from './warnings/warning-recipients';

@Module({
  imports: [
    TypeOrmModule.forFeature([IncidentFollowupEntity, ThreadEntity]),
    DeliveryModule,
    NotificationsModule,
  ],
  providers: [
    FollowupsService,
    FollowupAudience,
    WarningRecipients,
    ThreadsRepository,
    StandingsRepository,
    IncidentFollowupsService,
    IncidentFollowupsRepository,
  ],
  exports: [FollowupsService, IncidentFollowupsService, ThreadsRepository, WarningRecipients],
})
export class FollowupsModule {}
