/** What the trail records. Programs filter by these names, so they never change. */
export const ACTIONS = [
  'notification.send',
  'notification.update',
  'notification.cancel',
  'notification.resend',
  'notification.test',
  'approval.request',
  'approval.approve',
  'approval.override',
  'approval.reject',
  'approval.withdraw',
  'approval.expire',
  'saved-alert.create',
  'saved-alert.change',
  'saved-alert.delete',
  'history.delete',
  'incident.create',
  'incident.change',
  'incident.delete',
  'banner.create',
  'banner.change',
  'banner.delete',

  'people.import',
  'people.export',
  'people.erase',
  'devices.import',

  'operator.create',
  'operator.change',
  'operator.delete',
  'operator.link',
  'operator.sign-in',
  'operator.sign-out',
  'token.create',
  'token.revoke',
  'producer.create',
  'producer.change',
  'producer.delete',
  'key.create',
  'key.revoke',

  'topic.create',
  'topic.change',
  'topic.delete',
  'topic.subscribe',
  'social-account.change',
  'places.change',
  'source.create',
  'source.change',
  'source.delete',
] as const;

export type Action = (typeof ACTIONS)[number];

/** What was acted on. It holds ids and counts, and never a recipient's name or address, or a search term. */
export interface Subject {
  /** Such as `notification`, `consumer` or `operator`. */
  type: string;
  id?: string;
  [detail: string]: string | number | boolean | string[] | undefined;
}
