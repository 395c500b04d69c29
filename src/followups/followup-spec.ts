import type { AudienceSpec } from '../notifications/notification.entity';

/** How one follow-up of an agency's warning is decided. */
export interface WarningSpec {
  /** An implied end waits for whoever was covered by this notification or a later one. */
  waitsFrom?: string;
  /** It has gone out, and runs again only for the ends that waited. */
  isRerun?: boolean;
  /** Warnings of other threads. Whoever one of them covers for the same hazard gets no all-clear. */
  besides?: string[];
}

export interface FollowupAudienceSpec extends AudienceSpec {
  kind: 'followup';
  /** For a remark: the notification whose info elements it copies. */
  statedId?: string;
  cancels: boolean;
  silent?: boolean;
  warning?: WarningSpec;
}
