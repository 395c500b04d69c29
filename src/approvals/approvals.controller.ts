import { Body, Controller, Get, Post, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Allow } from '../auth/allow';
import { type Caller, CurrentCaller } from '../auth/caller';
import { Page } from '../platform/http/answers';
import { Describe } from '../platform/http/describe';
import { Id } from '../platform/http/input.pipe';
import { ReviewView } from '../review/review.dto';
import {
  ApprovalDetailView,
  ApprovalFilter,
  ApprovalView,
  OverrideInput,
  RejectionInput,
} from './approval.dto';
import { ApprovalsService } from './approvals.service';
import { Decisions } from './decisions';

@ApiTags('Approvals')
@Controller('admin/approvals')
export class ApprovalsController {
  constructor(
    private readonly approvals: ApprovalsService,
    private readonly decisions: Decisions,
  ) {}

  @Get()
  @Allow('sender')
  @Describe('List the approvals of your topics, newest first', { body: [ApprovalView] })
  list(@CurrentCaller() caller: Caller, @Query() filter: ApprovalFilter): Promise<Page<ApprovalView>> {
    return this.approvals.list(caller, filter);
  }

  @Get(':approvalId')
  @Allow('sender')
  @Describe('Get an approval', { body: ApprovalDetailView })
  get(@CurrentCaller() caller: Caller, @Id('approval') id: string): Promise<ApprovalDetailView> {
    return this.approvals.get(caller, id);
  }

  @Get(':approvalId/review')
  @Allow('sender')
  @Describe('Show what it would send now, and to how many', { body: ReviewView })
  review(@CurrentCaller() caller: Caller, @Id('approval') id: string): Promise<ReviewView> {
    return this.approvals.review(caller, id);
  }

  @Post(':approvalId/approve')
  @Allow('sender')
  @Describe('Approve and send what another operator submitted', { body: ApprovalView })
  approve(@CurrentCaller() caller: Caller, @Id('approval') id: string): Promise<ApprovalView> {
    return this.decisions.decide(caller, id, 'approve');
  }

  @Post(':approvalId/override')
  @Allow('admin')
  @Describe('Send it without a second operator, on the record', { body: ApprovalView })
  override(
    @CurrentCaller() caller: Caller,
    @Id('approval') id: string,
    @Body() { reason }: OverrideInput,
  ): Promise<ApprovalView> {
    return this.decisions.decide(caller, id, 'override', reason);
  }

  @Post(':approvalId/reject')
  @Allow('sender')
  @Describe('Reject it, and tell its sender', { body: ApprovalView })
  reject(
    @CurrentCaller() caller: Caller,
    @Id('approval') id: string,
    @Body() { reason }: RejectionInput,
  ): Promise<ApprovalView> {
    return this.decisions.decide(caller, id, 'reject', reason);
  }

  @Post(':approvalId/withdraw')
  @Allow('sender')
  @Describe('Withdraw your own', { body: ApprovalView })
  withdraw(@CurrentCaller() caller: Caller, @Id('approval') id: string): Promise<ApprovalView> {
    return this.decisions.decide(caller, id, 'withdraw');
  }
}
