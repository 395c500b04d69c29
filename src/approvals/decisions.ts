import { Injectable } from '@nestjs/common';
import { type Actor, actorOf, operatorActor } from '../audit/actor';
import { Audit } from '../audit/audit';
import { type Caller, operatorOf } from '../auth/caller';
import { OperatorsRepository } from '../auth/operators.repository';
import { assertMayPublish } from '../auth/topic-permission';
import { TopicsRepository } from '../capabilities/topics.repository';
import { FollowupsService } from '../followups/followups.service';
import { ThreadsRepository } from '../followups/threads.repository';
import type { TopicAudienceSpec } from '../notifications/audience/topic-audience';
import { type Draft, Publisher } from '../notifications/publisher';
import { Repeats } from '../notifications/repeats/repeats';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { found, Problem } from '../platform/errors/problem';
import { ApprovalMails } from './approval-mails';
import { approvalView, type ApprovalView } from './approval.dto';
import type { Approval, Lapse } from './approval.entity';
import { ApprovalsRepository } from './approvals.repository';

/** Each way in which one ends. */
const ENDINGS = {
  approve: { state: 'approved', step: 'approved' },
  override: { state: 'approved', step: 'overridden' },
  reject: { state: 'rejected', step: 'rejected' },
  withdraw: { state: 'withdrawn', step: 'withdrawn' },
  expire: { state: 'expired', step: 'expired' },
} as const;

type Ending = keyof typeof ENDINGS;
export type Verdict = Exclude<Ending, 'expire'>;

const TOCSIN: Actor = { type: 'system' };

function assertMayDecide(caller: Caller, { topic, senderId }: Approval, verdict: Verdict): void {
  assertMayPublish(caller, { name: topic, producerId: null });
  const operator = operatorOf(caller);
  const isOwn = operator?.id === senderId;
  if (verdict === 'withdraw' && !isOwn)
    throw new Problem('forbidden', 'Only its sender may withdraw it. Reject it instead.');
  if (verdict === 'approve' && isOwn)
    throw new Problem('forbidden', 'Its sender cannot approve it. A second operator must.');
  if (verdict === 'approve' && !operator)
    throw new Problem('forbidden', 'The admin token is no second operator. Override it, with a reason.');
}

/** Ends a pending approval. The decision, the notification, the mails and the audit entry are one commit. */
@Injectable()
export class Decisions {
  constructor(
    private readonly database: Database,
    private readonly approvals: ApprovalsRepository,
    private readonly operators: OperatorsRepository,
    private readonly topics: TopicsRepository,
    private readonly threads: ThreadsRepository,
    private readonly publisher: Publisher,
    private readonly followups: FollowupsService,
    private readonly repeats: Repeats,
    private readonly mails: ApprovalMails,
    private readonly audit: Audit,
  ) {}

  async decide(caller: Caller, id: string, verdict: Verdict, reason?: string): Promise<ApprovalView> {
    assertMayDecide(caller, found(await this.approvals.find(id), 'approval'), verdict);
    const draft = await this.approvals.draftOf(id);
    const { approval, isOwnDoing } = await this.database.transaction(async (transaction) => {
      // Until the commit, no other follow-up can then overtake an update.
      await this.threads.lock(transaction, draft.producerId, draft.origins ?? []);
      const before = await this.lockAndExpire(transaction, id);
      if (before.state !== 'pending') return { approval: before, isOwnDoing: false };
      const sends = ENDINGS[verdict].state === 'approved';
      const notificationId = sends ? await this.send(transaction, caller, before, draft) : undefined;
      const details = { by: actorOf(caller), reason, notificationId };
      return { approval: await this.end(transaction, before, verdict, details), isOwnDoing: true };
    });
    if (!isOwnDoing)
      throw new Problem('conflict', `It no longer waits for approval: it is ${approval.state}.`);
    return approvalView(approval);
  }

  /** Ends it if it has lapsed, and otherwise reminds everyone if that is due. */
  attendTo(id: string): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const approval = await this.lockAndExpire(transaction, id);
      if (await this.approvals.takeReminder(transaction, id))
        await this.mails.tell(transaction, approval, 'waiting');
    });
  }

  private async lockAndExpire(transaction: Transaction, id: string): Promise<Approval> {
    const approval = found(await this.approvals.lock(transaction, id), 'approval');
    return approval.lapse ? this.end(transaction, approval, 'expire', { lapse: approval.lapse }) : approval;
  }

  private async end(
    transaction: Transaction,
    { id, topic, summary }: Approval,
    ending: Ending,
    details: { by?: Actor; reason?: string; lapse?: Lapse; notificationId?: string },
  ): Promise<Approval> {
    const [{ state, step }, { by, reason, lapse, notificationId }] = [ENDINGS[ending], details];
    const isOverride = ending === 'override' || undefined;
    const decision = { at: new Date().toISOString(), by, reason, lapse, isOverride };
    const approval = await this.approvals.decide(transaction, id, { state, decision, notificationId });
    const subject = { type: 'approval', id, name: summary.messageType, topic, reason, lapse, notificationId };
    await this.audit.record(transaction, by ?? TOCSIN, `approval.${ending}`, subject);
    await this.mails.tell(transaction, approval, step);
    return approval;
  }

  /** It goes out as its sender's, who must still be allowed to send it. */
  private async send(
    transaction: Transaction,
    caller: Caller,
    approval: Approval,
    draft: Draft,
  ): Promise<string> {
    const allowed = await this.operators.approversOf(approval.topic, transaction);
    const sender = allowed.find(({ id }) => id === approval.senderId);
    if (!sender) throw new Problem('conflict', 'Its sender may no longer send on this topic. Reject it.');
    const { updates, textMessage: message } = approval.summary;
    if (updates) {
      const remark = { message, kind: 'update' as const };
      const accepted = await this.followups.remark(caller, draft.producerId, updates, remark, {
        actor: operatorActor(sender),
        transact: (work) => work(transaction),
      });
      return accepted.id;
    }
    const topic = found(await this.topics.find(approval.topic, transaction), 'topic');
    const named = draft.audience as TopicAudienceSpec;
    const series = await this.repeats.seriesFor({ ...draft, topic, audience: named }, transaction);
    const audience: TopicAudienceSpec = { ...named, series };
    return (await this.publisher.publish({ ...draft, audience, actor: operatorActor(sender) }, transaction))
      .id;
  }
}
