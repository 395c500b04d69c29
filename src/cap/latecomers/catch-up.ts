import { Injectable, Logger, OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import { WarningRecipients } from '../../followups/warnings/warning-recipients';
import { Latecomer, LatecomersRepository } from '../../latecomers/latecomers.repository';
import { boxLiteral } from '../../matching/geometry/box';
import { AlertPreparer, PreparedAlert } from '../../notifications/audience/prepared-alert';
import type { Recipient } from '../../notifications/audience/recipient';
import { searchBoxesOf } from '../../notifications/audience/search-boxes';
import { SubscriberSearch } from '../../notifications/audience/subscriber-search';
import { RecipientWriter } from '../../notifications/fan-out/recipient-writer';
import { Variants } from '../../notifications/fan-out/variants';
import { NotificationsRepository } from '../../notifications/notifications.repository';
import { Settings } from '../../platform/config/settings';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/session';
import { messageOf } from '../../platform/errors/caught';
import { Ticker } from '../../platform/time/ticker';
import { Withdrawals } from '../intake/withdrawals';
import { InForceRepository } from './in-force.repository';

const LOOK_EVERY_MS = 1000;
const LATECOMERS_AT_A_TIME = 500;
const RETRY_MS = 30_000;
/** An implied end is told after this long even if its source has not been read since. */
const UNSETTLED = { atMostMs: 6 * 3_600_000, lookEveryMs: 60_000 };

type Finder = (alert: PreparedAlert, snapshot: Transaction) => AsyncIterable<Recipient[]>;

/** Tells people what they are still owed: a warning that was in force when they came, or an end that has waited too long. */
@Injectable()
export class CatchUp implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger(CatchUp.name);
  private readonly stopping = new AbortController();
  private tickers: Ticker[] = [];

  constructor(
    private readonly database: Database,
    private readonly latecomers: LatecomersRepository,
    private readonly inForce: InForceRepository,
    private readonly notifications: NotificationsRepository,
    private readonly preparer: AlertPreparer,
    private readonly recipients: WarningRecipients,
    private readonly writer: RecipientWriter,
    private readonly withdrawals: Withdrawals,
    private readonly settings: Settings,
  ) {}

  onApplicationBootstrap(): void {
    if (this.settings.role === 'api') return;
    const warn = (error: unknown): void => this.logger.warn(`Cannot catch up: ${messageOf(error)}`);
    const settle = (): Promise<void> => this.withdrawals.settle(new Date(Date.now() - UNSETTLED.atMostMs));
    const ticker = new Ticker(LOOK_EVERY_MS, () => this.workOff(), warn);
    this.latecomers.onAdded = () => ticker.wake();
    this.tickers = [ticker, new Ticker(UNSETTLED.lookEveryMs, settle, warn)];
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.tickers.map((ticker) => ticker.stop()));
  }

  /** The rows stay until their people are written down. Doing that again adds nothing. */
  private async workOff(): Promise<void> {
    let hasMore = await this.latecomers.isAnyDue(this.database);
    while (hasMore && !this.stopping.signal.aborted) {
      hasMore = await this.database.streaming(async (transaction) => {
        const claimed = await this.latecomers.claim(transaction, LATECOMERS_AT_A_TIME);
        const ids = claimed.map(({ id }) => id);
        if (await this.tellAll(claimed)) await this.latecomers.remove(transaction, ids);
        else await this.latecomers.putOff(transaction, ids, this.stopping.signal.aborted ? 0 : RETRY_MS);
        return claimed.length === LATECOMERS_AT_A_TIME;
      });
    }
  }

  /** False if some warning is left to be told. */
  private async tellAll(claimed: Latecomer[]): Promise<boolean> {
    const people = claimed.filter(({ consumerId }) => consumerId);
    let isComplete = true;
    for (const { id, subscriptionIds } of people.length > 0 ? await this.inForce.warningsNear(people) : [])
      if (!(await this.tell(id, (alert, snapshot) => this.among(alert, snapshot, subscriptionIds))))
        isComplete = false;
    for (const id of people.length < claimed.length ? await this.inForce.warnings() : [])
      if (!(await this.tell(id, (alert, snapshot) => this.nowPlaced(alert, snapshot)))) isComplete = false;
    return isComplete;
  }

  private async *among(
    alert: PreparedAlert,
    snapshot: Transaction,
    ids: string[],
  ): AsyncGenerator<Recipient[]> {
    yield await this.recipients.latecomers(this.recipients.begin(alert, snapshot), ids);
  }

  private async *nowPlaced(alert: PreparedAlert, snapshot: Transaction): AsyncGenerator<Recipient[]> {
    const { id } = alert.notification;
    await this.inForce.setBoxes(id, searchBoxesOf(alert.places).map(boxLiteral));
    const run = this.recipients.begin(alert, snapshot);
    for await (const covered of new SubscriberSearch(alert, snapshot).recipients()) {
      const ids = covered.flatMap(({ consumer }) => consumer?.subscriptionId ?? []);
      yield await this.recipients.latecomers(run, await this.inForce.withoutImported(snapshot, id, ids));
    }
  }

  /** One warning that fails keeps no other from its people. */
  private async tell(id: string, find: Finder): Promise<boolean> {
    if (this.stopping.signal.aborted) return false;
    try {
      await this.database.snapshot(async (snapshot) => {
        const notification = await this.notifications.find(id, snapshot);
        // An earlier release stored no facts by which to judge.
        if (!notification?.content.warning) return;
        const alert = await this.preparer.prepare(notification, snapshot);
        const variants = new Variants(alert.bulletin);
        for await (const recipients of find(alert, snapshot))
          await this.writer.write([{ notification, variants, recipients }]);
      });
      return true;
    } catch (error) {
      this.logger.error(
        { err: error, notificationId: id },
        'Latecomers could not be told, and will be tried again',
      );
      return false;
    }
  }
}
