import { Injectable, Logger, OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import { DirectPost, Wording } from '../../notifications/direct-post';
import { Database } from '../../platform/database/database';
import { messageOf } from '../../platform/errors/caught';
import { Ticker } from '../../platform/time/ticker';
import { nameOf } from './feed';
import { Alarm, alarmOf, explanationOf, healthOf } from './health';
import { SourceSettings } from './source.settings';
import { SourceRow, SourcesRepository } from './sources.repository';

/** No producer can have this id, so none can read or follow up these mails. */
const SENDER = '(sources)';
const LOOK_EVERY_MS = 10_000;
/** After a long stop every source is overdue, and is first given the chance of a poll. */
const GRACE_MS = 60_000;
const STATES = { down: 'is down', degraded: 'works only in part', recovered: 'works again' };

function mailOf(source: SourceRow, alarm: Alarm, alarmAfterMs: number): Wording {
  const subject = `The warning source ${nameOf(source)} ${STATES[alarm ?? 'recovered']}`;
  const paragraphs = [
    `${subject}.`,
    explanationOf(source, healthOf(source, alarmAfterMs)),
    `Last read: ${source.lastSuccessAt?.toUTCString() ?? 'never'}\nSource id: ${source.id}`,
    alarm &&
      'Follow the agency\'s warnings another way until this is fixed. "tocsin source list" shows how each source is doing. ' +
        'You will get another mail when it works again.',
  ];
  return { subject, text: paragraphs.filter(Boolean).join('\n\n') };
}

/** Mails the operator when a source stops working, and when it works again. It runs apart from the poller, which may hang. */
@Injectable()
export class SourceAlarms implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger(SourceAlarms.name);
  private ticker?: Ticker;

  constructor(
    private readonly database: Database,
    private readonly sources: SourcesRepository,
    private readonly post: DirectPost,
    private readonly settings: SourceSettings,
  ) {}

  onApplicationBootstrap(): void {
    const { operators, alarmAfterMs } = this.settings;
    if (operators.length === 0) return;
    const beginsAt = performance.now() + Math.min(alarmAfterMs, GRACE_MS);
    this.ticker = new Ticker(
      Math.min(alarmAfterMs / 2, LOOK_EVERY_MS),
      () => (performance.now() < beginsAt ? Promise.resolve() : this.look()),
      (error) => this.logger.warn(`Cannot watch the sources: ${messageOf(error)}`),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.ticker?.stop();
  }

  private async look(): Promise<void> {
    for (const source of await this.sources.all()) {
      const alarm = alarmOf(source, source.alarm, this.settings.alarmAfterMs);
      if (alarm !== source.alarm) await this.announce(source, alarm);
    }
  }

  /** The change and its mail are one commit, so of several processes only one sends it. */
  private announce(source: SourceRow, alarm: Alarm): Promise<void> {
    const { operators, alarmAfterMs } = this.settings;
    return this.database.transaction(async (transaction) => {
      if (!(await this.sources.changeAlarm(transaction, source, alarm)) || !source.enabled) return;
      const wording = mailOf(source, alarm, alarmAfterMs);
      await this.post.post(
        transaction,
        {
          producerId: SENDER,
          messageType: 'Source health',
          content: { commonPayload: {}, infoElements: [] },
          priority: 'urgent',
        },
        { deliveries: operators.map((address) => ({ ...address, wording })) },
      );
    });
  }
}
