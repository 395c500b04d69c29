import { Injectable } from '@nestjs/common';
import { operatorActor } from '../audit/actor';
import { Audit } from '../audit/audit';
import { type Caller, operatorOf } from '../auth/caller';
import { ThreadsRepository } from '../followups/threads.repository';
import type { Idempotency } from '../notifications/idempotency';
import type { Draft } from '../notifications/publisher';
import { Database } from '../platform/database/database';
import type { Transaction } from '../platform/database/session';
import { found, invalid, Problem } from '../platform/errors/problem';
import { Located } from '../platform/http/answers';
import { shortened } from '../platform/input/standard-fields';
import { ApprovalMails } from './approval-mails';
import { ApprovalPolicy } from './approval-policy';
import { approvalView, type SubmittedView } from './approval.dto';
import type { Approval, Summary } from './approval.entity';
import { ApprovalsRepository } from './approvals.repository';

/** An alert that is approved days later would mislead. */
const LONGEST_WAIT_MS = 24 * 3_600_000;
const WAITS = 'approvalAbove: nothing has been sent, since it waits until a second operator approves it';
const NO_APPROVER = 'approvalAbove: no other operator may approve it, so add one, or have an admin override';

function summaryOf({ messageType, content, priority, sendAt }: Draft, updates?: string): Summary {
  const { headline, drill, commonPayload } = content;
  const { textMessage } = commonPayload;
  return { messageType, headline, textMessage, priority, drill, sendAt: sendAt?.toISOString(), updates };
}

function deadlineOf({ sendAt, expiresAt }: Draft): Date {
  const start = Math.max(Date.now(), sendAt?.getTime() ?? 0);
  return new Date(Math.min(start + LONGEST_WAIT_MS, expiresAt?.getTime() ?? Infinity));
}

function answerTo(approval: Approval, warnings: string[] = []): Located<SubmittedView> {
  const [{ id }, awaitsApproval] = [approval, approval.state === 'pending'];
  const all = shortened([...(awaitsApproval ? [WAITS] : []), ...warnings]);
  const body = { id, warnings: all, awaitsApproval, approval: approvalView(approval) };
  return new Located(body, 'admin', 'approvals', id);
}

/** Takes in what must wait for approval. */
@Injectable()
export class Submissions {
  constructor(
    private readonly database: Database,
    private readonly approvals: ApprovalsRepository,
    private readonly policy: ApprovalPolicy,
    private readonly threads: ThreadsRepository,
    private readonly mails: ApprovalMails,
    private readonly audit: Audit,
  ) {}

  /** The answer to a retry of a request that was held. */
  async earlier(caller: Caller, idempotency?: Idempotency): Promise<Located<SubmittedView> | undefined> {
    const sender = operatorOf(caller);
    const earlier = sender && idempotency && (await this.approvals.findByKey(sender.id, idempotency.key));
    if (!earlier) return undefined;
    if (!earlier.requestHash?.equals(idempotency.requestHash))
      throw new Problem('idempotency-conflict', 'This Idempotency-Key was used for a different request.');
    if (earlier.state === 'pending' || earlier.state === 'approved') return answerTo(earlier);
    throw new Problem(
      'conflict',
      `This request was not sent: its approval ${earlier.id} is ${earlier.state}.`,
    );
  }

  /** Undefined if it need not wait. An update names the notification that it `updates`. */
  async holdIfNeeded(
    caller: Caller,
    draft: Draft,
    { idempotency, updates }: { idempotency?: Idempotency; updates?: string },
  ): Promise<Located<SubmittedView> | undefined> {
    const need = await this.policy.needOf(caller, draft);
    if (!need) return undefined;
    const { sender, topic, people, approvers } = need;
    const expiresAt = deadlineOf(draft);
    if (expiresAt <= new Date())
      throw invalid('notification.expiresAt', 'has passed, so nobody could approve it');

    const held = await this.database.transaction(async (transaction) => {
      const approval = await this.approvals.insert(transaction, {
        draft: { ...draft, topic: draft.topic && { id: draft.topic.id, name: topic } },
        ...{ topic, people, expiresAt, idempotency, senderId: sender.id, senderName: sender.name },
        summary: summaryOf(draft, updates),
        followsId: updates ? await this.latestOf(transaction, draft.producerId, updates) : null,
      });
      if (!approval) return undefined;
      const subject = { type: 'approval', id: approval.id, name: draft.messageType, topic, people };
      await this.audit.record(transaction, operatorActor(sender), 'approval.request', subject);
      await this.mails.tell(transaction, approval, 'asked');
      return approval;
    });
    if (!held) return found(await this.earlier(caller, idempotency), 'approval');
    return answerTo(held, [...(approvers === 0 ? [NO_APPROVER] : []), ...(draft.warnings ?? [])]);
  }

  private async latestOf(transaction: Transaction, producerId: string, id: string): Promise<string> {
    const thread = found((await this.threads.lock(transaction, producerId, [id])).at(0), 'notification');
    if (thread.isEnded) throw new Problem('conflict', 'This notification has just been cancelled.');
    return thread.latestId;
  }
}
