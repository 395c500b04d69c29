import { Module } from '@nestjs/common';
import { AuthModule } from '../auth/auth.module';
import { ConsumersModule } from '../consumers/consumers.module';
import { InboxAccess } from './inbox-access';

/** What the agent's routes share, whether they serve the inbox or system notifications. */
@Module({
  imports: [AuthModule, ConsumersModule],
  providers: [InboxAccess],
  exports: [InboxAccess],
})
export class AgentDialectModule {}
