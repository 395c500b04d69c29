import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { CHANNEL_TYPES, type ChannelType } from '../channel-types/channel-types';
import { type Channel, Channels, type ProviderLimits } from './channel';
import type { ProviderState, StoredReport } from './provider-report';
import { ProviderReportsRepository } from './provider-reports.repository';
import { storableReason } from './reasons';

const SIZES_FRESH_MS = 2000;

/** One provider, as all workers together know it. */
export interface ProviderStatus extends ProviderLimits {
  channel: ChannelType;
  provider: string;
  state: ProviderState;
  perSecond?: number;
  concurrency: number;
  nextProbeAt?: Date;
  troubledDestinations: number;
  lastError?: { at: Date; reason: string };
}

function sumOf(values: (number | undefined)[]): number | undefined {
  const known = values.filter((value) => value !== undefined);
  return known.length > 0 ? known.reduce((sum, value) => sum + value) : undefined;
}

/** It is paused only if no worker can use it. */
function stateOf(workers: StoredReport[]): ProviderState {
  if (workers.every(({ state }) => state === 'ok')) return 'ok';
  return workers.every(({ state }) => state === 'paused') ? 'paused' : 'slowed';
}

function statusOf({ type, provider, concurrency, rate }: Channel, all: StoredReport[]): ProviderStatus {
  const reports = all.filter((report) => report.channel === type && report.provider === provider);
  const workers = reports.filter((report) => report.isLive && report.concurrency !== undefined);
  const total = (
    field: 'perSecond' | 'concurrency' | 'connections' | 'troubledDestinations',
  ): number | undefined => sumOf(workers.map((worker) => worker[field]));
  const state = stateOf(workers);
  const perSecond = Math.min(total('perSecond') ?? Infinity, rate ?? Infinity);
  const probeAt = Math.min(
    ...workers.map(({ nextProbeAt = Infinity, clockShiftMs }) => nextProbeAt + clockShiftMs),
  );
  const errors = reports.flatMap(({ lastError }) => lastError ?? []).sort((a, b) => b.at.localeCompare(a.at));
  const lastError = errors.at(0);
  return {
    channel: type,
    provider,
    state,
    perSecond: perSecond < Infinity ? Number(perSecond.toPrecision(3)) : undefined,
    concurrency: total('concurrency') ?? concurrency,
    connections: total('connections'),
    messageBytes: reports.find(({ messageBytes }) => messageBytes)?.messageBytes,
    nextProbeAt: state === 'paused' ? new Date(Date.now() + probeAt - performance.now()) : undefined,
    troubledDestinations: total('troubledDestinations') ?? 0,
    lastError: lastError && { ...lastError, at: new Date(lastError.at) },
  };
}

/** Tells any process, also one that sends nothing, how the providers are doing. */
@Injectable()
export class ProviderStates {
  /** Apart from this process's reports as a worker, which would overwrite them. */
  private readonly receiptsId = randomUUID();
  private readonly recent = new LRUCache<'all', ProviderStatus[]>({
    max: 1,
    ttl: SIZES_FRESH_MS,
    fetchMethod: () => this.list(),
  });

  constructor(
    private readonly channels: Channels,
    private readonly reports: ProviderReportsRepository,
  ) {}

  /** By channel, and then in the order of failover. */
  async list(): Promise<ProviderStatus[]> {
    const reports = await this.reports.read({ onlyLive: false });
    return CHANNEL_TYPES.flatMap((type) => this.channels.providersOf(type)).map((channel) =>
      statusOf(channel, reports),
    );
  }

  /** The largest message that one of the channel's providers is known to take. */
  async largestMessageBytes(type: ChannelType): Promise<number | undefined> {
    const all = await this.recent.forceFetch('all');
    const sizes = all.flatMap(({ channel, messageBytes }) => (channel === type && messageBytes) || []);
    return sizes.length > 0 ? Math.max(...sizes) : undefined;
  }

  /** For a fault that a provider reported after it had taken a message. */
  noteError(channel: ChannelType, provider: string, reason: string): Promise<void> {
    const lastError = { at: new Date().toISOString(), reason: storableReason(reason) };
    return this.reports.write([{ channel, provider, state: 'ok', lastError }], this.receiptsId);
  }
}
