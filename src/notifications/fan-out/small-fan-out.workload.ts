import { Injectable, Logger, OnModuleInit } from '@nestjs/common';
import { Coalescer } from '../../platform/database/coalescer';
import { Database } from '../../platform/database/database';
import { Dispatcher } from '../../platform/queue/dispatcher';
import type { JobContext, WorkItem, Workload } from '../../platform/queue/workload';
import { AlertPreparer } from '../audience/prepared-alert';
import type { TopicAudienceSpec } from '../audience/topic-audience';
import type { Notification } from '../notification.entity';
import { FanOutRepository } from './fan-out.repository';
import { RecipientSet, RecipientWriter } from './recipient-writer';
import { Variants } from './variants';

export const SMALL_FAN_OUT = 'fan-out-small';

const MOST_ADDRESSES = 20;

/** Only to a few listed addresses, so that there is nothing to search for. */
export function isSmall({ audience }: Pick<Notification, 'audience'>): boolean {
  if (audience.kind !== 'topic') return false;
  const { subscribers, addresses, to, series } = audience as TopicAudienceSpec;
  return !subscribers && !to && !series && addresses.length <= MOST_ADDRESSES;
}

/**
 * Fans out many small notifications at once, and never behind a broadcast. It takes no lease, since writing them
 * twice adds nothing. A batch that fails is left to the ordinary fan-out, which tries each by itself.
 */
@Injectable()
export class SmallFanOutWorkload implements Workload, OnModuleInit {
  readonly name = SMALL_FAN_OUT;
  readonly batchSize = 25;
  readonly concurrency = 5;
  private readonly logger = new Logger(SMALL_FAN_OUT);
  /** A job often names one notification. Those that wait share a batch, or a steady stream of them would pile up. */
  private readonly batches = { urgent: this.newBatcher(), bulk: this.newBatcher() };

  constructor(
    private readonly database: Database,
    private readonly repository: FanOutRepository,
    private readonly writer: RecipientWriter,
    private readonly preparer: AlertPreparer,
    private readonly dispatcher: Dispatcher,
  ) {}

  onModuleInit(): void {
    this.dispatcher.register(this);
  }

  releaseDue(ranks: number[], limit: number): Promise<WorkItem[]> {
    return this.repository.releaseDue({ isSmall: true }, ranks, limit);
  }

  findReady(ranks: number[], limit: number): Promise<WorkItem[]> {
    return this.repository.findReady({ isSmall: true }, ranks, limit);
  }

  async process(ids: string[], { urgent }: JobContext): Promise<void> {
    await Promise.all(ids.map((id) => this.batches[urgent ? 'urgent' : 'bulk'].run(id)));
  }

  private newBatcher(): Coalescer<string, unknown> {
    const bounds = { callsAtOnce: this.batchSize, inFlight: 1 };
    return new Coalescer((ids: string[]) => this.fanOut(ids).then(() => ids), bounds);
  }

  private async fanOut(ids: string[]): Promise<void> {
    const notifications = await this.repository.readyAmong(ids);
    if (notifications.length === 0) return;
    try {
      await this.writer.write(await Promise.all(notifications.map((one) => this.recipientsOf(one))));
      await this.repository.finishSmall(notifications.map(({ id }) => id));
    } catch (error) {
      this.logger.warn({ err: error }, 'A batch goes to the ordinary fan-out');
      await this.repository.treatAsLarge(ids);
    }
  }

  private async recipientsOf(notification: Notification): Promise<RecipientSet> {
    const alert = await this.preparer.prepare(notification, this.database);
    const { addresses } = notification.audience as TopicAudienceSpec;
    const recipients = addresses.map((address) => alert.inFullFor(address, address.language));
    return { notification, recipients, variants: new Variants(alert.bulletin) };
  }
}
