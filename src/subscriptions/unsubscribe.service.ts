import { Injectable } from '@nestjs/common';
import { UnsubscribeLinks } from '../auth/unsubscribe-links';
import { TopicsRepository } from '../capabilities/topics.repository';
import { ConsumersRepository } from '../consumers/consumers.repository';
import { found } from '../platform/errors/problem';
import { InertDocument } from '../platform/http/answers';
import { DEFAULT_LANGUAGE } from '../rendering/languages';
import { shippedTemplate } from '../rendering/liquid';
import { phrasesFor } from '../rendering/packs/packs';
import { titleOf } from '../rendering/template-context';
import { SubscriptionsRepository } from './subscriptions.repository';

const PAGE = shippedTemplate('unsubscribe.html');

/** The page shows nothing of the person, since the link may have been forwarded. */
@Injectable()
export class UnsubscribeService {
  constructor(
    private readonly links: UnsubscribeLinks,
    private readonly subscriptions: SubscriptionsRepository,
    private readonly consumers: ConsumersRepository,
    private readonly topics: TopicsRepository,
  ) {}

  async page(token: string): Promise<InertDocument> {
    const subscription = await this.subscriptions.find({ id: this.subscriptionOf(token) });
    const consumer = subscription && (await this.consumers.find(subscription.consumerId));
    const topic = subscription && (await this.topics.find(subscription.topicId));
    const language = consumer?.language ?? DEFAULT_LANGUAGE;
    const context = {
      language,
      phrases: phrasesFor(language),
      title: topic && titleOf(topic, language),
      done: !subscription?.enabled,
    };
    return new InertDocument('text/html', PAGE(context));
  }

  async unsubscribe(token: string): Promise<InertDocument> {
    await this.subscriptions.setEnabled({ id: this.subscriptionOf(token) }, false);
    return this.page(token);
  }

  private subscriptionOf(token: string): string {
    return found(this.links.subscriptionOf(token), 'unsubscribe link');
  }
}
