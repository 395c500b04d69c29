import { Injectable } from '@nestjs/common';
import { UnsubscribeLinks } from '../auth/unsubscribe-links';
import { TopicsRepository } from '../capabilities/topics.repository';
import { ConsumersRepository } from '../consumers/consumers.repository';
import { Database } from '../platform/database/database';
import { found } from '../platform/errors/problem';
import { InertDocument } from '../platform/http/answers';
import { DEFAULT_LANGUAGE } from '../rendering/languages';
import { documentLanguage } from '../rendering/html';
import { shippedTemplate } from '../rendering/liquid';
import { phrasesFor } from '../rendering/packs/packs';
import { titleOf } from '../rendering/headings';
import { LeaversRepository } from './leavers.repository';
import { OptOutsRepository } from './opt-outs.repository';
import type { OptOutEntity } from './subscription.entity';
import { SubscriptionsRepository } from './subscriptions.repository';

const PAGE = shippedTemplate('unsubscribe.html');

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
  ) {}

  async page(token: string): Promise<InertDocument> {
    return this.pageFor(await this.optOutOf(token));
  }

  async unsubscribe(token: string): Promise<InertDocument> {
    const optOut = await this.optOutOf(token);
    if (optOut) await this.leave(optOut);
    return this.pageFor(optOut);
  }

  /** It needs no subscription. The lock keeps an import from adding one meanwhile. False if the person is erased. */
  leave(optOut: OptOutEntity): Promise<boolean> {
    return this.database.transaction(async (transaction) => {
      if (!(await this.consumers.lock(transaction, optOut.consumerId))) return false;
      await this.optOuts.add(transaction, [optOut]);
      await this.subscriptions.setEnabled(optOut, false, true, transaction);
      return true;
    });
  }

  private async pageFor(optOut?: OptOutEntity): Promise<InertDocument> {
    const consumer = optOut && (await this.consumers.find(optOut.consumerId));
    const topic = consumer && (await this.topics.find(optOut.topicId));
    const language = consumer?.language ?? DEFAULT_LANGUAGE;
    const context = {
      ...documentLanguage(language),
      phrases: phrasesFor(language),
      title: topic && titleOf(topic, language),
      done: !topic || (await this.leavers.hasLeft(optOut)),
    };
    return new InertDocument('text/html', PAGE(context));
  }

  /** Undefined if the link names a subscription that is gone. */
  private async optOutOf(token: string): Promise<OptOutEntity | undefined> {
    const subject = found(this.links.subjectOf(token), 'unsubscribe link');
    if ('consumerId' in subject) return subject;
    const subscription = await this.subscriptions.find({ id: subject.subscriptionId });
    return subscription && { consumerId: subscription.consumerId, topicId: subscription.topicId };
  }
}
