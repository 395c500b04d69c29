import { Injectable } from '@nestjs/common';
import { TokensService } from '../../auth/tokens.service';
import { AliasesRepository } from '../../consumers/aliases.repository';
import type { ConsumerView } from '../../consumers/consumer.dto';
import { ConsumersService } from '../../consumers/consumers.service';
import { HistoryService } from '../../history/history.service';
import { Page, PageQuery } from '../../platform/http/answers';
import { SubscriptionsService } from '../../subscriptions/subscriptions.service';
import { OwnDataRepository } from './own-data.repository';

type List = (query: PageQuery) => Promise<Page<unknown>>;

async function* itemsOf(list: List): AsyncGenerator<string> {
  const query = new PageQuery();
  let separator = '\n';
  do {
    const { items, nextCursor } = await list(query);
    for (const item of items) {
      yield separator + JSON.stringify(item);
      separator = ',\n';
    }
    query.cursor = nextCursor;
  } while (query.cursor);
}

/** Writes all that is kept about one person as a JSON document, a page at a time. */
@Injectable()
export class ExportService {
  constructor(
    private readonly consumers: ConsumersService,
    private readonly aliases: AliasesRepository,
    private readonly subscriptions: SubscriptionsService,
    private readonly history: HistoryService,
    private readonly tokens: TokensService,
    private readonly repository: OwnDataRepository,
  ) {}

  /** Refuses an unknown consumer before anything is written. */
  async export(consumerId: string): Promise<AsyncIterable<string>> {
    return this.write(await this.consumers.get(consumerId));
  }

  private async *write(consumer: ConsumerView): AsyncGenerator<string> {
    const { id: consumerId, username } = consumer;
    const lists: Record<string, List> = {
      subscriptions: (query) => this.subscriptions.list({ consumerId }, query),
      unsubscribedTopics: async () => new Page(await this.repository.topicsLeft(consumerId)),
      aliases: async () => new Page(await this.aliases.of(consumerId)),
      notSentAfterUnsubscribing: async (query) =>
        Page.of(await this.repository.notSent(consumerId, query.size + 1, query.cursor), query),
      inbox: async (query) =>
        Page.of(await this.repository.inbox(username, query.size + 1, query.cursor), query),
      systemNotifications: async () => new Page(await this.repository.bannerMarks(username)),
      deliveries: (query) => this.history.deliveries({ consumerId }, query),
      tokens: (query) => this.tokens.list(consumerId, query),
    };
    yield `{"exportedAt":${JSON.stringify(new Date())},\n"consumer":${JSON.stringify(consumer)}`;
    for (const [name, list] of Object.entries(lists)) {
      yield `,\n"${name}":[`;
      yield* itemsOf(list);
      yield ']';
    }
    yield '}\n';
  }
}
