import { Injectable } from '@nestjs/common';
import { ApprovalPolicy } from '../approvals/approval-policy';
import type { SubmittedView } from '../approvals/approval.dto';
import { Submissions } from '../approvals/submissions';
import { type Caller, operatorOf } from '../auth/caller';
import type { FollowupInput } from '../followups/followup.dto';
import { FollowupsService } from '../followups/followups.service';
import { idempotencyOf } from '../notifications/idempotency';
import { answerTo } from '../notifications/publisher';
import type { Located } from '../platform/http/answers';
import { Rehearsal } from '../review/rehearsal';
import type { ReviewView } from '../review/review.dto';

type Remark = [caller: Caller, producerId: string, id: string, input: FollowupInput];

/** Follow-ups that come through the API, where an operator's update may have to wait. */
@Injectable()
export class RemarksService {
  constructor(
    private readonly followups: FollowupsService,
    private readonly rehearsal: Rehearsal,
    private readonly policy: ApprovalPolicy,
    private readonly submissions: Submissions,
  ) {}

  async post(remark: Remark, key?: string): Promise<Located<SubmittedView>> {
    const [, producerId] = remark;
    return (
      (await this.hold(remark, key)) ?? answerTo(producerId, await this.followups.remark(...remark, { key }))
    );
  }

  async review(remark: Remark): Promise<ReviewView> {
    const { draft } = await this.rehearsal.of((transact) => this.followups.remark(...remark, { transact }));
    return this.policy.review(remark[0], draft);
  }

  private async hold(remark: Remark, key?: string): Promise<Located<SubmittedView> | undefined> {
    const [caller, , id, { kind, message }] = remark;
    if (!operatorOf(caller) || kind === 'cancel') return undefined;
    const idempotency = await idempotencyOf(key, { id, message });
    const earlier = await this.submissions.earlier(caller, idempotency);
    if (earlier) return earlier;
    const { draft, isRepeat } = await this.rehearsal.of((transact) =>
      this.followups.remark(...remark, { key, transact }),
    );
    return isRepeat ? undefined : this.submissions.holdIfNeeded(caller, draft, { idempotency, updates: id });
  }
}
