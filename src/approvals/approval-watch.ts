import { Injectable, Logger, OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import { Settings } from '../platform/config/settings';
import { messageOf } from '../platform/errors/caught';
import { Ticker } from '../platform/time/ticker';
import { ApprovalsRepository } from './approvals.repository';
import { Decisions } from './decisions';

const INTERVAL_MS = 3000;

/** Sees that no pending approval is forgotten: it reminds everyone, and says so when one lapses. */
@Injectable()
export class ApprovalWatch implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger(ApprovalWatch.name);
  private ticker?: Ticker;

  constructor(
    private readonly approvals: ApprovalsRepository,
    private readonly decisions: Decisions,
    private readonly settings: Settings,
  ) {}

  onApplicationBootstrap(): void {
    if (this.settings.role !== 'api') this.ticker = new Ticker(INTERVAL_MS, () => this.look(), this.report);
  }

  async onModuleDestroy(): Promise<void> {
    await this.ticker?.stop();
  }

  private async look(): Promise<void> {
    for (const id of await this.approvals.needingAttention())
      await this.decisions.attendTo(id).catch(this.report);
    await this.approvals.deleteOld();
  }

  private readonly report = (error: unknown): void => {
    this.logger.warn(`Cannot attend to pending approvals: ${messageOf(error)}`);
  };
}
