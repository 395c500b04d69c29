import { DynamicModule, Module } from '@nestjs/common';
import { AgentModule } from './agent/agent.module';
import { AuditModule } from './audit/audit.module';
import { AuthModule } from './auth/auth.module';
import { CapModule } from './cap/cap.module';
import { CapabilitiesModule } from './capabilities/capabilities.module';
import { ChannelsModule } from './channels/channels.module';
import { ConsumersModule } from './consumers/consumers.module';
import { CHANNEL_TYPES } from './channel-types/channel-types';
import { workloadOf } from './delivery/delivery.service';
import { DraftsModule } from './drafts/drafts.module';
import { FeedsModule } from './feeds/feeds.module';
import { FollowupsModule } from './followups/followups.module';
import { HealthModule } from './health/health.module';
import { HistoryModule } from './history/history.module';
import { ExportModule } from './imports/export/export.module';
import { ImportsModule } from './imports/imports.module';
import { IncidentsModule } from './incidents/incidents.module';
import { FAN_OUT } from './notifications/fan-out/fan-out.workload';
import { SMALL_FAN_OUT } from './notifications/fan-out/small-fan-out.workload';
import { OperationsModule } from './operations/operations.module';
import { OperatorsModule } from './operators/operators.module';
import { ConfigModule } from './platform/config/config.module';
import type { Settings } from './platform/config/settings';
import { DatabaseModule } from './platform/database/database.module';
import { HttpModule } from './platform/http/http.module';
import { MetricsModule } from './platform/metrics/metrics.module';
import { NetworkModule } from './platform/network/network.module';
import { QueueModule } from './platform/queue/queue.module';
import { RatesModule } from './platform/rates/rates.module';
import { PlacesModule } from './places/places.module';
import { ProducersModule } from './producers/producers.module';
import { PushModule } from './push/push.module';
import { PacksModule } from './rendering/packs/packs.module';
import { ReportsModule } from './reports/reports.module';
import { SendingModule } from './sending/sending.module';
import { SignUpModule } from './sign-up/sign-up.module';
import { SubscriptionsModule } from './subscriptions/subscriptions.module';
import { SystemNotificationsModule } from './system-notifications/system-notifications.module';
import { TokensModule } from './tokens/tokens.module';
import { WebModule } from './web/web.module';

@Module({})
export class AppModule {
  static register(settings: Settings): DynamicModule {
    return {
      module: AppModule,
      imports: [
        ConfigModule.forRoot(settings),
        PacksModule,
        DatabaseModule,
        QueueModule.forRoot(settings, [FAN_OUT, SMALL_FAN_OUT, ...CHANNEL_TYPES.map(workloadOf)]),
        HttpModule,
        NetworkModule,
        RatesModule,
        MetricsModule,
        AuthModule,
        AuditModule,
        TokensModule,
        OperatorsModule,
        HealthModule,
        OperationsModule,

        CapabilitiesModule,
        ConsumersModule,
        SubscriptionsModule,
        ImportsModule,
        ExportModule,
        PlacesModule,
        SignUpModule,

        ProducersModule,
        DraftsModule,
        CapModule,
        AgentModule,
        IncidentsModule,
        FollowupsModule,
        SendingModule,
        HistoryModule,

        ChannelsModule.register(settings),
        PushModule,
        ReportsModule,

        SystemNotificationsModule,
        FeedsModule,
        WebModule,
      ],
    };
  }
}
