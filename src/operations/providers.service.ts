import { Injectable } from '@nestjs/common';
import { BacklogRepository, type Unfinished } from '../delivery/backlog.repository';
import { ProviderStates } from '../delivery/provider-states';
import type { ProviderView } from './provider.dto';

@Injectable()
export class ProvidersService {
  constructor(
    private readonly states: ProviderStates,
    private readonly backlog: BacklogRepository,
  ) {}

  /** `counted` saves counting again, for a caller that has just done so. */
  async list(counted?: Unfinished[]): Promise<ProviderView[]> {
    const due = (counted ?? (await this.backlog.unfinished())).filter(({ state }) => state !== 'held');
    return (await this.states.list()).map((status) => ({
      channel: status.channel,
      provider: status.provider,
      state: status.state,
      pace: {
        perSecond: status.perSecond ?? null,
        concurrency: status.concurrency,
        connections: status.connections ?? null,
      },
      nextProbeAt: status.nextProbeAt ?? null,
      troubledDestinations: status.troubledDestinations,
      largestMessageBytes: status.messageBytes ?? null,
      lastError: status.lastError ?? null,
      backlog: due.reduce((sum, { channel, count }) => sum + (channel === status.channel ? count : 0), 0),
    }));
  }
}
