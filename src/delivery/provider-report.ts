import type { ChannelType } from '../channel-types/channel-types';
import type { ProviderLimits } from './channel';

export const PROVIDER_STATES = ['ok', 'slowed', 'paused'] as const;
export type ProviderState = (typeof PROVIDER_STATES)[number];

/** A push-back as one worker met it. */
export interface Setback {
  at: number;
  notBefore: number;
  reason: string;
  isPaused: boolean;
  /** The provider named the time itself. */
  isAsked: boolean;
  failedProbes: number;
  perSecond?: number;
}

/** What one process knows of one provider. Times that are numbers are milliseconds on that process's own clock. */
export interface ProviderReport extends ProviderLimits {
  channel: ChannelType;
  provider: string;
  state: ProviderState;
  concurrency?: number;
  perSecond?: number;
  nextProbeAt?: number;
  /** How many of its destinations are slowed or paused. */
  troubledDestinations?: number;
  lastError?: { at: string; reason: string };
  setback?: Setback;
  recoveredAt?: number;
}

export interface StoredReport extends ProviderReport {
  processId: string;
  /** Its writer has not stopped or fallen silent. */
  isLive: boolean;
  /** Added to one of its times, this gives the time on the reader's `performance.now()`. */
  clockShiftMs: number;
}
