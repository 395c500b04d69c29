import { Injectable } from '@nestjs/common';
import { type Account, OperatorsRepository } from '../auth/operators.repository';
import { TopicsRepository } from '../capabilities/topics.repository';
import type { Topic } from '../capabilities/topic.entity';
import { DirectPost, type Wording } from '../notifications/direct-post';
import { Settings } from '../platform/config/settings';
import type { Transaction } from '../platform/database/session';
import { headingOf } from '../rendering/headings';
import { markedTitle } from '../rendering/marks';
import { filled, packFor } from '../rendering/packs/packs';
import type { Approval } from './approval.entity';

/** No producer can have this id, so none can read or follow up these mails. */
const SENDER = '(approval)';

/** Who hears of each step, besides whoever took it. */
const TOLD = {
  asked: 'approvers',
  waiting: 'all',
  approved: 'sender',
  overridden: 'all',
  rejected: 'sender',
  withdrawn: 'all',
  expired: 'all',
} as const;

export type Step = keyof typeof TOLD;

/** Tells operators by mail, each in their language. The alert's own words are left to the console. */
@Injectable()
export class ApprovalMails {
  constructor(
    private readonly operators: OperatorsRepository,
    private readonly topics: TopicsRepository,
    private readonly post: DirectPost,
    private readonly settings: Settings,
  ) {}

  async tell(transaction: Transaction, approval: Approval, step: Step): Promise<void> {
    const topic = await this.topics.find(approval.topic, transaction);
    const readers = await this.readersOf(transaction, approval, step);
    for (const language of new Set(readers.map((reader) => reader.language))) {
      const wording = this.wordingOf(approval, step, language, topic);
      const deliveries = readers
        .filter((reader) => reader.language === language)
        .map(({ email }) => ({ type: 'EMAIL' as const, value: email, wording }));
      await this.post.post(
        transaction,
        {
          producerId: SENDER,
          messageType: 'Approval',
          content: { commonPayload: {}, infoElements: [] },
          priority: 'urgent',
        },
        { language, deliveries },
      );
    }
  }

  private async readersOf(transaction: Transaction, approval: Approval, step: Step): Promise<Account[]> {
    const { senderId, topic, decision } = approval;
    const sender = TOLD[step] === 'approvers' ? undefined : await this.operators.find(senderId, transaction);
    const approvers = TOLD[step] === 'sender' ? [] : await this.operators.approversOf(topic, transaction);
    return [...(sender ? [sender] : []), ...approvers.filter(({ id }) => id !== senderId)].filter(
      ({ id }) => id !== decision?.by?.id,
    );
  }

  private wordingOf(approval: Approval, step: Step, language: Account['language'], topic?: Topic): Wording {
    const { id, senderName, people, summary, decision } = approval;
    const { organisationName, publicUrl } = this.settings;
    const words = packFor(language).approvalMail;
    const title = markedTitle(headingOf({ ...summary, topic }, language), summary.drill && 'drill', language);
    const line = (label: string, value?: string | number): string[] =>
      value === undefined ? [] : [`${label}: ${value}`];
    const by = decision?.by?.name ?? words.anAdmin;
    const lines = [
      filled(words[`${step}Text`], { sender: senderName, by }),
      '',
      ...line(summary.updates ? words.update : words.alert, title),
      ...line(words.people, people),
      ...line(words.reason, decision?.lapse ? words[`${decision.lapse}Lapse`] : decision?.reason),
      '',
      `${publicUrl}/console/#/approvals/${id}`,
    ];
    return {
      subject: [organisationName, words[step], title].filter(Boolean).join(': '),
      text: lines.join('\n'),
    };
  }
}
