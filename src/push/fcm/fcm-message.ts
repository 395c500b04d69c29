import { apnsPriorityOf, apsSignalsOf } from '../aps';
import { fitPayload } from '../fit-payload';
import { PUSH_LIMITS } from '../push-limits';
import type { Push } from '../push-provider';
import type { FcmSettings } from './fcm.settings';

/** Room for the tag, and for what FCM adds when it hands a message on to APNs. */
const SPARE_BYTES = 400;

/**
 * Android shows a notification message by itself, but FCM keeps only the last one for a device that is offline.
 * It keeps every data message that has no collapse key, but the app must show those.
 */
export function fcmMessage(
  { title, body, priority, data: keys }: Push,
  { androidMessages, urgentChannelId }: Pick<FcmSettings, 'androidMessages' | 'urgentChannelId'>,
): (token: string, secondsToLive: number) => object {
  const { tag } = keys;
  const channelId = priority === 'urgent' ? urgentChannelId : undefined;
  // Apps made for Moxie read `title` and `message` from the data.
  const { notification, data } = fitPayload(body, PUSH_LIMITS.fcmPayloadBytes - SPARE_BYTES, (text) => ({
    notification: { title, body: text },
    data: { ...keys, title, message: text, channelId },
  }));
  const isShownByApp = androidMessages === 'data';
  const aps = { ...(isShownByApp && { alert: notification }), ...apsSignalsOf(priority) };
  // Before Android 8 there are no channels, and these two do their work.
  const urgency = channelId && {
    channel_id: channelId,
    sound: 'default',
    notification_priority: 'PRIORITY_MAX',
  };

  return (token, secondsToLive) => ({
    token,
    data,
    ...(isShownByApp ? { webpush: { notification } } : { notification }),
    android: {
      priority: priority === 'low' ? 'normal' : 'high',
      ttl: `${secondsToLive}s`,
      ...(!isShownByApp && { notification: { tag, ...urgency } }),
    },
    apns: {
      headers: {
        'apns-collapse-id': tag,
        'apns-expiration': String(Math.floor(Date.now() / 1000) + secondsToLive),
        'apns-priority': apnsPriorityOf(priority),
      },
      payload: { aps },
    },
  });
}
