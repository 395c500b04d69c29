import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AgentDialectModule } from '../agent-dialect/agent-dialect.module';
import { ForwardModule } from '../channels/forward/forward.module';
import { InboxModule } from '../inbox/inbox.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { agentSettings } from './agent-settings';
import { AgentController } from './agent.controller';
import { InboxController } from './inbox.controller';
import { JobStatusEntity, OsmScanEntity } from './job-status/job-status.entity';
import { JobStatusRepository } from './job-status/job-status.repository';
import { JobStatusService } from './job-status/job-status.service';
import { OsmScan } from './job-status/osm-scan';
import { MailTemplates } from './posting/mail-templates';
import { NoticeMail } from './posting/notice-mail';
import { NoticePost } from './posting/notice-post';
import { StreamController } from './stream.controller';

@Module({
  imports: [
    TypeOrmModule.forFeature([JobStatusEntity, OsmScanEntity]),
    AgentDialectModule,
    ForwardModule,
    InboxModule,
    NotificationsModule,
  ],
  controllers: [AgentController, InboxController, StreamController],
  providers: [
    agentSettings,
    NoticePost,
    NoticeMail,
    MailTemplates,
    JobStatusService,
    JobStatusRepository,
    OsmScan,
  ],
})
export class AgentModule {}
