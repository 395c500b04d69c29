import { Injectable } from '@nestjs/common';
import type { Caller } from '../auth/caller';
import { OperatorsRepository } from '../auth/operators.repository';
import { assertMayPublish, topicLimitOf } from '../auth/topic-permission';
import type { TopicAudienceSpec } from '../notifications/audience/topic-audience';
import type { Draft } from '../notifications/publisher';
import { found, Problem } from '../platform/errors/problem';
import { Page } from '../platform/http/answers';
import type { ReviewView } from '../review/review.dto';
import { ReviewService } from '../review/review.service';
import {
  type ApprovalDetailView,
  type ApprovalFilter,
  approvalView,
  type ApprovalView,
} from './approval.dto';
import type { Approval } from './approval.entity';
import { ApprovalsRepository } from './approvals.repository';

function audienceView({ audience }: Draft): object | undefined {
  if (audience?.kind !== 'topic') return undefined;
  const { subscribers, addresses, to } = audience as TopicAudienceSpec;
  const { everyone = false, groups = [], consumers = [] } = to ?? {};
  return { subscribers, everyone, groups, consumers: consumers.length, addresses: addresses.length };
}

/** Shows approvals to those who may send on their topics. */
@Injectable()
export class ApprovalsService {
  constructor(
    private readonly approvals: ApprovalsRepository,
    private readonly operators: OperatorsRepository,
    private readonly reviews: ReviewService,
  ) {}

  async list(caller: Caller, filter: ApprovalFilter): Promise<Page<ApprovalView>> {
    const selection = { states: filter.state, topics: topicLimitOf(caller), cursor: filter.cursor };
    return Page.of(await this.approvals.list(selection, filter.size + 1), filter).map(approvalView);
  }

  async get(caller: Caller, id: string): Promise<ApprovalDetailView> {
    const approval = await this.find(caller, id);
    const draft = await this.approvals.draftOf(id);
    const approvers = await this.operators.approversOf(approval.topic);
    return Object.assign(approvalView(approval), {
      approvers: approvers.filter((one) => one.id !== approval.senderId).length,
      audience: audienceView(draft),
      areas: draft.content.infoElements.flatMap(({ areas = [] }) => areas),
    });
  }

  async review(caller: Caller, id: string): Promise<ReviewView> {
    const { state } = await this.find(caller, id);
    if (state !== 'pending')
      throw new Problem('conflict', `It no longer waits for approval: it is ${state}.`);
    return this.reviews.review(await this.approvals.draftOf(id));
  }

  private async find(caller: Caller, id: string): Promise<Approval> {
    const approval = found(await this.approvals.find(id), 'approval');
    assertMayPublish(caller, { name: approval.topic, producerId: null });
    return approval;
  }
}
