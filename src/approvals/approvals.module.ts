import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { AuthModule } from '../auth/auth.module';
import { CapabilitiesModule } from '../capabilities/capabilities.module';
import { FollowupsModule } from '../followups/followups.module';
import { NotificationsModule } from '../notifications/notifications.module';
import { ReviewModule } from '../review/review.module';
import { ApprovalMails } from './approval-mails';
import { ApprovalPolicy } from './approval-policy';
import { ApprovalWatch } from './approval-watch';
import { ApprovalEntity } from './approval.entity';
import { ApprovalsController } from './approvals.controller';
import { ApprovalsRepository } from './approvals.repository';
import { ApprovalsService } from './approvals.service';
import { Decisions } from './decisions';
import { Submissions } from './submissions';

@Module({
  imports: [
    TypeOrmModule.forFeature([ApprovalEntity]),
    AuthModule,
    CapabilitiesModule,
    FollowupsModule,
    NotificationsModule,
    ReviewModule,
  ],
  controllers: [ApprovalsController],
  providers: [
    ApprovalMails,
    ApprovalPolicy,
    ApprovalWatch,
    ApprovalsRepository,
    ApprovalsService,
    Decisions,
    Submissions,
  ],
  exports: [ApprovalPolicy, Submissions, ReviewModule],
})
export class ApprovalsModule {}
