import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { ApprovalsModule } from '../approvals/approvals.module';
import { CapabilitiesModule } from '../capabilities/capabilities.module';
import { FollowupsModule } from '../followups/followups.module';
import { GeocodesModule } from '../geocodes/geocodes.module';
import { LatecomersModule } from '../latecomers/latecomers.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { CapAlertEntity, CapReferenceEntity } from './cap-alert.entity';
import { CapAlertsRepository } from './cap-alerts.repository';
import { CapController } from './cap.controller';
import { CapExport } from './export/cap-export';
import { CapIntake } from './intake/cap-intake';
import { CapRehearsal } from './intake/cap-rehearsal';
import { Families } from './intake/families';
import { Withdrawals } from './intake/withdrawals';
import { CatchUp } from './latecomers/catch-up';
import { InForceRepository } from './latecomers/in-force.repository';
import { ShapesModule } from './shapes/shapes.module';
import { EntriesRepository } from './sources/entries.repository';
import { Poller } from './sources/poller';
import { SourceAlarms } from './sources/source-alarms';
import { SourceEnds } from './sources/source-ends';
import { SourceHeaders } from './sources/source-headers';
import { SourceMetrics } from './sources/source-metrics';
import { SourcePoll } from './sources/source-poll';
import { SourceReader } from './sources/source-reader';
import { SourceShapes } from './sources/source-shapes';
import { SourceEntity, SourceEntryEntity } from './sources/source.entity';
import { SOURCE_SETTINGS } from './sources/source.settings';
import { CapSourcesController } from './sources/sources.controller';
import { SourcesRepository } from './sources/sources.repository';
import { SourcesService } from './sources/sources.service';

@Module({
  imports: [
    TypeOrmModule.forFeature([CapAlertEntity, CapReferenceEntity, SourceEntity, SourceEntryEntity]),
    ApprovalsModule,
    CapabilitiesModule,
    FollowupsModule,
    GeocodesModule,
    LatecomersModule,
    NotificationsModule,
    ShapesModule,
  ],
  controllers: [CapController, CapSourcesController],
  providers: [
    CapIntake,
    Families,
    Withdrawals,
    CatchUp,
    InForceRepository,
    CapRehearsal,
    CapExport,
    CapAlertsRepository,
    SourcesService,
    SourcesRepository,
    EntriesRepository,
    SOURCE_SETTINGS,
    SourceReader,
    SourceHeaders,
    SourceShapes,
    SourceEnds,
    SourceAlarms,
    SourceMetrics,
    SourcePoll,
    Poller,
  ],
  exports: [CapExport],
})
export class CapModule {}
