const { apnsOutcome } = require('../../dist/src/push/apns/apns-errors');
const { fcmOutcome } = require('../../dist/src/push/fcm/fcm-errors');
const { fcmMessage } = require('../../dist/src/push/fcm/fcm-message');
const { webPushOutcome } = require('../../dist/src/push/webpush/webpush-errors');
const { answerOf, verdictOf } = require('../channels/verdicts');
const { fcmError } = require('./fcm-mock');

const fcmAnswer = (status, code) => answerOf(status, fcmError(status, code).body);

test.each([
  [404, 'UNREGISTERED', 'gone'],
  [403, 'SENDER_ID_MISMATCH', 'gone isUnclear'],
  [400, 'INVALID_ARGUMENT', 'reject'],
  [401, 'THIRD_PARTY_AUTH_ERROR', 'retry'],
  [429, 'QUOTA_EXCEEDED', 'throttled'],
  [401, undefined, 'unavailable'],
  [403, undefined, 'unavailable'],
  [404, undefined, 'unavailable'],
  [503, 'UNAVAILABLE', 'unavailable'],
  [500, 'INTERNAL', 'retry isUnclear'],
  [200, undefined, 'retry isUnclear mayHaveArrived'],
])("FCM's %i %s means %s", (status, code, verdict) => {
  expect(verdictOf(fcmOutcome(fcmAnswer(status, code), true))).toBe(verdict);
});

test("FCM's limit for one device slows no other", () => {
  const answer = answerOf(429, { error: { message: 'Device message rate exceeded' } });
  expect(fcmOutcome(answer, true)).toMatchObject({ kind: 'retry', afterMs: 60_000 });
});

test('until a provider has taken a push, a token of another project or environment casts doubt on the settings', () => {
  expect(verdictOf(fcmOutcome(fcmAnswer(403, 'SENDER_ID_MISMATCH'), false))).toBe('retry isUnclear');
  expect(verdictOf(apnsOutcome({ status: 400, reason: 'BadDeviceToken' }, false, 0))).toBe(
    'reject isUnclear',
  );
});

test.each([
  [410, 'Unregistered', 'gone'],
  [410, 'ExpiredToken', 'gone'],
  [400, 'BadDeviceToken', 'reject'],
  [400, 'DeviceTokenNotForTopic', 'reject'],
  [413, 'PayloadTooLarge', 'reject'],
  [403, 'Forbidden', 'reject'],
  [429, 'TooManyRequests', 'retry'],
  [429, 'TooManyProviderTokenUpdates', 'throttled'],
  [403, 'InvalidProviderToken', 'unavailable'],
  [400, 'TopicDisallowed', 'unavailable'],
  [503, 'ServiceUnavailable', 'unavailable'],
  [500, 'InternalServerError', 'retry'],
])("APNs's %i %s means %s", (status, reason, verdict) => {
  expect(verdictOf(apnsOutcome({ status, reason }, true, 0))).toBe(verdict);
});

test.each([
  [404, '', 'gone'],
  [410, '', 'gone'],
  [400, '', 'reject'],
  [413, '', 'reject'],
  [429, '', 'throttled'],
  [429, { reason: 'TooManyRequests' }, 'retry'],
  [400, { reason: 'VapidPkHashMismatch' }, 'retry'],
  [401, { message: 'VAPID public key mismatch' }, 'retry'],
  [403, { reason: 'BadJwtToken' }, 'unavailable'],
  [503, '', 'unavailable'],
  [403, '', 'retry isUnclear'],
  [500, '', 'retry isUnclear'],
  [502, '', 'retry isUnclear mayHaveArrived'],
])("a push service's %i %j means %s", (status, body, verdict) => {
  expect(verdictOf(webPushOutcome(answerOf(status, body)))).toBe(verdict);
});

describe('an FCM message', () => {
  const alert = { title: 'Flood', body: 'Leave now.' };
  const messageOf = (priority, androidMessages) => {
    const push = { ...alert, priority, data: { notificationId: 'n', tag: 't' } };
    return JSON.parse(
      JSON.stringify(fcmMessage(push, { androidMessages, urgentChannelId: 'sirens' })('device', 60)),
    );
  };

  test('that is urgent sounds on both kinds of phone', () => {
    expect(messageOf('urgent', 'notification')).toMatchObject({
      notification: alert,
      android: { priority: 'high', notification: { tag: 't', channel_id: 'sirens', sound: 'default' } },
      apns: { payload: { aps: { sound: 'default', 'interruption-level': 'time-sensitive' } } },
    });
  });

  test('of low priority is silent', () => {
    const { android, apns } = messageOf('low', 'notification');
    expect([android.notification, apns.payload.aps, apns.headers['apns-priority']]).toEqual([
      { tag: 't' },
      {},
      '5',
    ]);
  });

  test('as data has nothing that Android collapses, and is still shown by Apple devices and browsers', () => {
    const { notification, android, ...rest } = messageOf('urgent', 'data');
    expect([notification, android]).toEqual([undefined, { priority: 'high', ttl: '60s' }]);
    expect(rest).toMatchObject({
      data: { title: 'Flood', message: 'Leave now.', tag: 't', channelId: 'sirens' },
      apns: { payload: { aps: { alert } } },
      webpush: { notification: alert },
    });
  });
});
