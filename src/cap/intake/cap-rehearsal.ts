import { Injectable } from '@nestjs/common';
import { ApprovalPolicy } from '../../approvals/approval-policy';
import { type Caller, operatorOf } from '../../auth/caller';
import { AudiencePreview } from '../../notifications/audience/audience-preview';
import type { Draft } from '../../notifications/publisher';
import { Problem } from '../../platform/errors/problem';
import { isJsonObject } from '../../platform/text/json';
import type { AudienceView } from '../../producers/notify.dto';
import { Rehearsal } from '../../review/rehearsal';
import { CapIntake, type RawDocument } from './cap-intake';

type Posting = [caller: Caller, producerId: string, document: RawDocument, topicName: string | undefined];

/** Its draft also holds what earlier documents leave in force, so its own blocks are told by their time. */
function onlyEnds({
  content: {
    commonPayload: { cap },
    warning,
  },
}: Draft): boolean {
  if (!isJsonObject(cap)) return false;
  const own = warning?.blocks.filter(({ sent }) => sent === Date.parse(String(cap.sent))) ?? [];
  return cap.msgType === 'Cancel' || (own.length > 0 && own.every(({ ending }) => ending));
}

/** Takes an alert as publishing does, and rolls back. So an update, a repeat or a test is counted as it would go. */
@Injectable()
export class CapRehearsal {
  constructor(
    private readonly intake: CapIntake,
    private readonly rehearsal: Rehearsal,
    private readonly preview: AudiencePreview,
    private readonly policy: ApprovalPolicy,
  ) {}

  /** Counts after the rollback, so that the producer's real alerts do not wait for it. */
  async audience(...posting: Posting): Promise<AudienceView> {
    const { draft, isSent } = await this.rehearse(posting);
    const count = isSent ? await this.preview.count(draft) : { matched: 0, unreachable: 0, channels: {} };
    return { ...count, warnings: draft.warnings ?? [] };
  }

  /** A document cannot wait, since what it means depends on those that arrive meanwhile. */
  async refuseIfApprovalIsNeeded(...posting: Posting): Promise<void> {
    const [caller] = posting;
    if (!operatorOf(caller)) return;
    const { draft, isSent } = await this.rehearse(posting);
    if (!isSent || onlyEnds(draft)) return;
    const need = await this.policy.needOf(caller, draft);
    if (!need) return;
    throw new Problem(
      'forbidden',
      `This topic needs approval above ${need.above} people, and a CAP document cannot wait for it. ` +
        'Send it from the console or through notify.',
    );
  }

  private async rehearse(posting: Posting): Promise<{ draft: Draft; isSent: boolean }> {
    const { draft, isRepeat } = await this.rehearsal.of((transact) =>
      this.intake.receive(...posting, transact),
    );
    return { draft, isSent: !isRepeat && draft.audience?.kind !== 'nobody' };
  }
}
