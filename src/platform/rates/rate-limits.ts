import { Injectable, Logger, OnModuleDestroy, OnModuleInit } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { Keyring } from '../config/keyring';
import { duration, SettingReader } from '../config/setting-readers';
import { AFTER_MS } from '../database/after-ms';
import { Database } from '../database/database';
import { messageOf } from '../errors/caught';
import { RateLimited } from '../errors/problem';
import { Ticker } from '../time/ticker';

export interface Rate {
  count: number;
  perMs: number;
}

/** Reads `600/1m`. */
export const rate: SettingReader<Rate> = (text) => {
  const match = /^([1-9]\d{0,8})\s*\/\s*([\d.]*)\s*([a-z]+)$/.exec(text);
  if (!match) throw new Error('must be a count and a duration, such as 600/1m');
  return { count: Number(match[1]), perMs: duration(1000)((match[2] || '1') + match[3]) };
};

/** A process draws a hundredth of a large allowance at once, so that few requests need the database for it. */
const DRAWS_PER_WINDOW = 100;

interface Share {
  left: number;
  /** Nothing more is to be had in this window. */
  isLast: boolean;
  endsAt: number;
}

/** Counts in fixed windows that all processes share. */
@Injectable()
export class RateLimits implements OnModuleInit, OnModuleDestroy {
  private readonly logger = new Logger(RateLimits.name);
  /** A fetch draws the next share, once for all who wait for it. */
  private readonly shares = new LRUCache<string, Share, Rate>({
    max: 50_000,
    fetchMethod: (key, _spent, { context }) => this.draw(key, context),
    // A key that is pushed out during its draw still answers those who wait.
    ignoreFetchAbort: true,
  });
  private cleaner?: Ticker;

  constructor(
    private readonly database: Database,
    private readonly keyring: Keyring,
  ) {}

  onModuleInit(): void {
    this.cleaner = new Ticker(
      60_000,
      () => this.database.execute('DELETE FROM rate_limit WHERE until < now()'),
      (error) => this.logger.warn(`Cannot drop old counts: ${messageOf(error)}`),
    );
  }

  async onModuleDestroy(): Promise<void> {
    await this.cleaner?.stop();
  }

  /** Counts one use of `key`, and throws RateLimited if that is one too many. Do not call it inside a transaction. */
  async admit(key: string, allowance: Rate): Promise<void> {
    let share = this.shares.get(key);
    for (;;) {
      if (share && share.endsAt > performance.now()) {
        if (share.left-- > 0) return;
        if (share.isLast) throw new RateLimited(Math.ceil((share.endsAt - performance.now()) / 1000));
      }
      share = await this.shares.forceFetch(key, { context: allowance, forceRefresh: true });
    }
  }

  private async draw(key: string, { count, perMs }: Rate): Promise<Share> {
    const size = Math.ceil(count / DRAWS_PER_WINDOW);
    const { used, leftMs } = await this.database.one<{ used: number; leftMs: number }>(
      `INSERT INTO rate_limit AS r VALUES ($1, $2, ${AFTER_MS} $3)
       ON CONFLICT (key) DO UPDATE
       SET used = CASE WHEN r.until > now() THEN r.used + $2 ELSE $2 END,
           until = CASE WHEN r.until > now() THEN r.until ELSE excluded.until END
       RETURNING used, date_part('epoch', until - now()) * 1000 AS "leftMs"`,
      // Keys hold people's addresses.
      [this.keyring.sign('rate-limit', key).toString('base64'), size, perMs],
    );
    const left = Math.min(size, count - (used - size));
    return { left, isLast: used >= count, endsAt: performance.now() + leftMs };
  }
}
