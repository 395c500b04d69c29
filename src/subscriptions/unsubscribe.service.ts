import { Injectable } from '@nestjs/common';
import { UnsubscribeLinks } from '../auth/unsubscribe-links';
import { TopicsRepository } from '../capabilities/topics.repository';
import { ConsumersRepository } from '../consumers/consumers.repository';
import { LatecomersRepository } from '../latecomers/latecomers.repository';
import { Settings } from '../platform/config/settings';
import { Database } from '../platform/database/database';
import { found } from '../platform/errors/problem';
import { InertDocument } from '../platform/http/answers';
import { DEFAULT_LANGUAGE } from '../rendering/languages';
import { Notice, noticePage } from '../rendering/notice-page';
import { Phrases, phrasesFor } from '../rendering/packs/packs';
import { titleOf } from '../rendering/headings';
import { LeaversRepository } from './leavers.repository';
import { OptOutUndosRepository } from './opt-out-undos.repository';
import { OptOutsRepository } from './opt-outs.repository';
import type { OptOutEntity } from './subscription.entity';
import { SubscriptionsRepository } from './subscriptions.repository';

interface Step {
  undoId?: string;
  isUndoing?: boolean;
}

function noticeOf(phrases: Phrases, hasLeft: boolean, { undoId, isUndoing }: Step): Notice {
  const text = phrases.unsubscribeEffect;
  if (isUndoing)
    return hasLeft
      ? { heading: phrases.unsubscribed, text: phrases.tooLateToUndo }
      : { heading: phrases.undone };
  if (!hasLeft) {
    const button = { label: phrases.unsubscribe, name: 'List-Unsubscribe', value: 'One-Click' };
    return { heading: phrases.unsubscribeQuestion, text, button };
  }
  const button = undoId ? { label: phrases.undoUnsubscribe, name: 'undo', value: undoId } : undefined;
  return { heading: phrases.unsubscribed, text, button };
}

/** The page shows nothing of the person, since the link may have been forwarded. */
@Injectable()
export class UnsubscribeService {
  constructor(
    private readonly database: Database,
    private readonly links: UnsubscribeLinks,
    private readonly subscriptions: SubscriptionsRepository,
    private readonly consumers: ConsumersRepository,
    private readonly topics: TopicsRepository,
    private readonly optOuts: OptOutsRepository,
    private readonly leavers: LeaversRepository,
    private readonly undos: OptOutUndosRepository,
    private readonly latecomers: LatecomersRepository,
    private readonly settings: Settings,
  ) {}

  async page(token: string): Promise<InertDocument> {
    return this.pageFor(await this.optOutOf(token));
  }

  /** Only the press that made them leave is offered an undo. So an old or forwarded link brings nobody back. */
  async unsubscribe(token: string): Promise<InertDocument> {
    const optOut = await this.optOutOf(token);
    const undoId = optOut && (await this.record(optOut))?.undoId;
    return this.pageFor(optOut, { undoId });
  }

  async undo(token: string, undoId: string): Promise<InertDocument> {
    const optOut = await this.optOutOf(token);
    if (optOut) {
      await this.database.transaction(async (transaction) => {
        await this.consumers.lock(transaction, optOut.consumerId);
        const { enabledId } = (await this.undos.undo(transaction, optOut, undoId)) ?? {};
        // A warning may have been issued in the minutes between.
        if (enabledId) await this.latecomers.add(transaction, optOut.consumerId, enabledId);
      });
    }
    return this.pageFor(optOut, { isUndoing: true });
  }

  /** It needs no subscription. False if the person is erased. */
  async leave(optOut: OptOutEntity): Promise<boolean> {
    return (await this.record(optOut)) !== undefined;
  }

  /** The lock keeps an import from adding a subscription meanwhile. */
  private record(optOut: OptOutEntity): Promise<{ undoId?: string } | undefined> {
    return this.database.transaction(async (transaction) => {
      if (!(await this.consumers.lock(transaction, optOut.consumerId))) return undefined;
      const hadLeft = await this.leavers.hasLeft(optOut, transaction);
      await this.optOuts.add(transaction, [optOut]);
      const undoId = hadLeft ? undefined : await this.undos.add(transaction, optOut);
      await this.subscriptions.setEnabled(optOut, false, true, transaction);
      return { undoId };
    });
  }

  private async pageFor(optOut?: OptOutEntity, step: Step = {}): Promise<InertDocument> {
    const consumer = optOut && (await this.consumers.find(optOut.consumerId));
    const topic = consumer && (await this.topics.find(optOut.topicId));
    const language = consumer?.language ?? DEFAULT_LANGUAGE;
    const phrases = phrasesFor(language);
    return noticePage(this.settings.organisationName, language, {
      ...noticeOf(phrases, !topic || (await this.leavers.hasLeft(optOut)), step),
      items: topic && [{ title: titleOf(topic, language) }],
      link: { label: phrases.manage, url: `${this.settings.publicUrl}/me/` },
    });
  }

  /** Undefined if the link names a subscription that is gone. */
  private async optOutOf(token: string): Promise<OptOutEntity | undefined> {
    const subject = found(this.links.subjectOf(token), 'unsubscribe link');
    if ('consumerId' in subject) return subject;
    const subscription = await this.subscriptions.find({ id: subject.subscriptionId });
    return subscription && { consumerId: subscription.consumerId, topicId: subscription.topicId };
  }
}
