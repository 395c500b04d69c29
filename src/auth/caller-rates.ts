import { Injectable } from '@nestjs/common';
import type { Request } from 'express';
import { provideSettings } from '../platform/config/provide-settings';
import { nameCaller } from '../platform/http/caller-name';
import { networkOf } from '../platform/network/networks';
import { Rate, rate, RateLimits } from '../platform/rates/rate-limits';
import type { Caller } from './caller';

abstract class Allowances {
  abstract credential: Rate;
  abstract consumer: Rate;
  abstract anonymous: Rate;
}

export const ALLOWANCES = provideSettings(Allowances, ({ setting }) => ({
  credential: setting('RATE_LIMIT', rate, '300000/1m'),
  consumer: setting('RATE_LIMIT_CONSUMER', rate, '1200/1m'),
  // A whole campus may share one address.
  anonymous: setting('RATE_LIMIT_ANONYMOUS', rate, '30000/1m'),
}));

@Injectable()
export class CallerRates {
  constructor(
    private readonly limits: RateLimits,
    private readonly allowances: Allowances,
  ) {}

  /** Counts a request against its caller, or against its address if it has no valid credentials. */
  async admit(request: Request, caller?: Caller): Promise<void> {
    const [name, allowance] = this.countOf(request, caller);
    nameCaller(request, name);
    if (caller?.role === 'admin' || /^\/health\//i.test(request.path)) return;
    await this.limits.admit(name, allowance);
  }

  private countOf(request: Request, caller?: Caller): [string, Rate] {
    const { credential, consumer, anonymous } = this.allowances;
    if (!caller) return [`anonymous ${networkOf(request.ip)}`, anonymous];
    if ('operator' in caller) return [`operator ${caller.operator.id}`, credential];
    if (caller.role === 'admin') return ['admin', credential];
    if ('consumerId' in caller) return [`consumer ${caller.consumerId}`, consumer];
    if (caller.role === 'ticket') return [`user ${caller.username}`, consumer];
    if (caller.role === 'producer') return [`producer ${caller.producer.id}`, credential];
    if (caller.role === 'trusted') return [`trusted ${networkOf(request.ip)}`, credential];
    return [`service ${request.headers.authorization?.split(' ').at(-1) ?? ''}`, credential];
  }
}
