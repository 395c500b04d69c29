import { Module } from '@nestjs/common';
import { AgentDialectModule } from '../agent-dialect/agent-dialect.module';
import { SystemNotificationsModule } from '../system-notifications/system-notifications.module';
import { inboxSettings } from './inbox-settings';
import { InboxRepository } from './inbox.repository';
import { InboxService } from './inbox.service';
import { LiveStreams } from './live/live-streams';
import { StreamSource } from './live/stream-source';
import { PositionsRepository } from './positions.repository';

const SHARED = [InboxService, InboxRepository, LiveStreams];

@Module({
  imports: [AgentDialectModule, SystemNotificationsModule],
  providers: [...SHARED, inboxSettings, PositionsRepository, StreamSource],
  exports: SHARED,
})
export class InboxModule {}
