import { Injectable, Logger, OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import { Settings } from '../platform/config/settings';
import { messageOf } from '../platform/errors/caught';
import { Ticker } from '../platform/time/ticker';
import { SignUpsRepository } from './sign-ups.repository';

const INTERVAL_MS = 60_000;
const AT_A_TIME = 200;

/** Deletes what is kept of someone who never confirmed. */
@Injectable()
export class ExpiredSignUps implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly logger = new Logger(ExpiredSignUps.name);
  private ticker?: Ticker;

  constructor(
    private readonly signUps: SignUpsRepository,
    private readonly settings: Settings,
  ) {}

  onApplicationBootstrap(): void {
    if (this.settings.role === 'api') return;
    this.ticker = new Ticker(
      INTERVAL_MS,
      async () => {
        if ((await this.signUps.deleteExpired(AT_A_TIME)) === AT_A_TIME) this.ticker?.wake();
      },
      (error) => this.logger.warn(`Cannot delete expired sign-ups: ${messageOf(error)}`),
    );
    this.ticker.wake();
  }

  async onModuleDestroy(): Promise<void> {
    await this.ticker?.stop();
  }
}
