import { randomUUID } from 'node:crypto';
import { Injectable, Logger, OnModuleInit } from '@nestjs/common';
import { Settings } from '../../platform/config/settings';
import { Database } from '../../platform/database/database';
import { messageOf } from '../../platform/errors/caught';
import { Dispatcher } from '../../platform/queue/dispatcher';
import { JobContext, WorkItem, Workload } from '../../platform/queue/workload';
import { Ticker } from '../../platform/time/ticker';
import { Audiences } from '../audience/audience';
import { AlertPreparer } from '../audience/prepared-alert';
import { Notification } from '../notification.entity';
import { FanOutRepository } from './fan-out.repository';
import { RecipientWriter } from './recipient-writer';
import { Variants } from './variants';

export const FAN_OUT = 'fan-out';

/** A fan-out is never given up, so that mending the cause is all an operator has to do. */
const RETRY_MS = { least: 1000, most: 30_000 };
const PAUSE_MS = { least: 100, most: 5000 };
/** Small at first, so that sending starts at once. Larger ones would hold up urgent mail while they are made. */
const SET_SIZES = { first: 100, rest: 250 };

/** The longer a notification has been due, the longer the wait before its next run. */
function waitMs(
  { sendAt, createdAt }: Notification,
  { least, most }: typeof RETRY_MS,
  shareOfAge = 1,
): number {
  return Math.min(Math.max((Date.now() - (sendAt ?? createdAt).getTime()) * shareOfAge, least), most);
}

/** Finds a notification's recipients and writes them down in sets. After a crash it simply runs again. */
@Injectable()
export class FanOutWorkload implements Workload, OnModuleInit {
  readonly name = FAN_OUT;
  readonly batchSize = 1;
  readonly concurrency = 3;
  private readonly logger = new Logger(FAN_OUT);

  constructor(
    private readonly database: Database,
    private readonly repository: FanOutRepository,
    private readonly preparer: AlertPreparer,
    private readonly audiences: Audiences,
    private readonly writer: RecipientWriter,
    private readonly dispatcher: Dispatcher,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    this.dispatcher.register(this);
  }

  releaseDue(ranks: number[], limit: number): Promise<WorkItem[]> {
    return this.repository.releaseDue({ isSmall: false }, ranks, limit);
  }

  findReady(ranks: number[], limit: number): Promise<WorkItem[]> {
    return this.repository.findReady({ isSmall: false }, ranks, limit);
  }

  async process([id]: string[], { stopping }: JobContext): Promise<void> {
    const { leaseMs } = this.settings;
    const lease = randomUUID();
    const notification = await this.repository.claim(id, lease, leaseMs);
    if (!notification) return;

    let isHeld = true;
    const heartbeat = new Ticker(
      leaseMs / 4,
      async () => (isHeld = await this.repository.renew(id, lease, leaseMs)),
      (error) => this.logger.warn(`Cannot renew: ${messageOf(error)}`),
    );
    try {
      const isComplete = await this.fanOut(notification, () => isHeld && !stopping.aborted);
      await (isComplete
        ? this.repository.finish(id, lease)
        : this.repository.putOff(
            id,
            lease,
            stopping.aborted ? 0 : waitMs(notification, PAUSE_MS, 0.05),
            null,
          ));
    } catch (error) {
      this.logger.error({ err: error, notificationId: id }, 'The fan-out failed, and will run again');
      await this.repository.putOff(id, lease, waitMs(notification, RETRY_MS), messageOf(error));
    } finally {
      await heartbeat.stop();
    }
  }

  /** False if it had to stop halfway, or more recipients may turn up. */
  private async fanOut(notification: Notification, mayGoOn: () => boolean): Promise<boolean> {
    const audience = this.audiences.of(notification);
    const isLastRun = (await audience.begin?.(notification)) ?? true;
    return this.database.snapshot(async (snapshot) => {
      const alert = await this.preparer.prepare(notification, snapshot);
      const variants = new Variants(alert.bulletin);
      let size = SET_SIZES.first;
      for await (const recipients of audience.recipients(alert, snapshot)) {
        for (; recipients.length > 0; size = SET_SIZES.rest) {
          if (!mayGoOn()) return false;
          await this.writer.write([{ notification, variants, recipients: recipients.splice(0, size) }]);
        }
      }
      return isLastRun;
    });
  }
}
