const smpp = require('smpp');
const { SegmentSender } = require('../../dist/src/channels/sms/smpp/segment-sender');
const { smppRefusal } = require('../../dist/src/channels/sms/smpp/smpp-refusals');
const { twilioOutcome } = require('../../dist/src/channels/sms/twilio/twilio-errors');
const { facebook } = require('../../dist/src/channels/social/facebook');
const { mayHavePosted } = require('../../dist/src/channels/social/post-history');
const { x } = require('../../dist/src/channels/social/x');
const { answerOf, verdictOf } = require('./verdicts');

const NO_ID = 'retry isUnclear mayHaveArrived';

test.each([
  [201, { sid: 'SM1' }, 'sent'],
  [200, '', NO_ID],
  [201, { sid: '' }, NO_ID],
  [302, '', 'unavailable'],
  [429, '', 'throttled'],
  [400, { code: 21611 }, 'throttled'],
  [401, { code: 20003 }, 'unavailable'],
  [404, { code: 20404 }, 'unavailable'],
  [400, { code: 21212 }, 'unavailable'],
  [400, { code: 21267 }, 'unavailable'],
  [400, { code: 21659 }, 'retry isUnclear'],
  [400, { code: 21408 }, 'retry'],
  [400, { code: 21612 }, 'retry'],
  [400, { code: 21617 }, 'reject'],
  [400, { code: 21211 }, 'reject doubtsAddress'],
  [400, { code: 21635 }, 'reject doubtsAddress'],
  [400, { code: 21610 }, 'gone'],
  [400, { code: 29999 }, 'reject isUnclear'],
  [500, { code: 20500 }, 'retry isUnclear'],
  [503, '<html>', 'unavailable'],
  [504, '<html>', 'retry isUnclear mayHaveArrived'],
])("Twilio's %i %j means %s", (status, body, verdict) => {
  expect(verdictOf(twilioOutcome(answerOf(status, body)))).toBe(verdict);
});

test.each([
  [200, '', NO_ID],
  [200, { errors: [{ detail: 'No' }] }, NO_ID],
  [401, {}, 'unavailable'],
  [402, {}, 'unavailable'],
  [403, { detail: 'You are not permitted to perform this action.' }, 'retry isUnclear'],
  [429, {}, 'throttled'],
])("X's %i %j means %s", (status, body, verdict) => {
  expect(verdictOf(x.outcomeOf(answerOf(status, body)))).toBe(verdict);
});

test.each([
  ['1', 10],
  ['0', 300],
])('with %s posts left for the day, X is left alone for %i minutes', (left, minutes) => {
  const after = (some) => String(Date.now() / 1000 + some * 60);
  const headers = {
    'x-rate-limit-reset': after(10),
    'x-user-limit-24hour-remaining': left,
    'x-user-limit-24hour-reset': after(300),
  };
  expect(x.outcomeOf(answerOf(429, {}, headers)).afterMs / 60_000).toBeCloseTo(minutes, 0);
});

test.each([
  [200, {}, NO_ID],
  [200, 'true', NO_ID],
  [403, { error: { code: 4 } }, 'throttled'],
  [400, { error: { code: 80001 } }, 'throttled'],
  [400, { error: { code: 190 } }, 'unavailable'],
  [403, { error: { code: 200 } }, 'unavailable'],
  [400, { error: { code: 368 } }, 'retry isUnclear'],
])("Facebook's %i %j means %s", (status, body, verdict) => {
  expect(verdictOf(facebook.outcomeOf(answerOf(status, body)))).toBe(verdict);
});

const THROTTLED = { reason: 'X answered 429.', pushBack: 'throttled' };

test.each([
  [1, [THROTTLED], false],
  [1, [{ reason: 'connect ECONNREFUSED', pushBack: 'unavailable' }], false],
  [2, [{ reason: 'X answered 403: No' }], false],
  [1, [{ reason: 'X answered 503.', pushBack: 'unavailable' }], true],
  [1, [{ reason: 'No answer came within 2000 ms.', pushBack: 'unavailable' }], true],
  [2, [THROTTLED, { reason: 'No answer came within 2000 ms.' }], true],
  [2, [{ reason: 'X answered 200, but gave the message no id.' }], true],
  [2, [THROTTLED], true],
])('attempt %i after %j may have been posted before: %s', (attempts, history, expected) => {
  expect(mayHavePosted({ attempts, history })).toBe(expected);
});

describe('an SMPP status', () => {
  test.each([
    ['ESME_RTHROTTLED', 'throttled'],
    ['ESME_RMSGQFUL', 'throttled'],
    ['ESME_RINVBNDSTS', 'unavailable'],
    ['ESME_RINVSRCADR', 'unavailable'],
    ['ESME_RINVDSTADR', 'reject doubtsAddress'],
    ['ESME_RINVMSGLEN', 'reject'],
    ['ESME_RX_P_APPN', 'reject isUnclear'],
    ['ESME_RSUBMITFAIL', 'retry isUnclear'],
    [0x40b, 'retry isUnclear'],
  ])('%s means %s', (status, verdict) => {
    expect(verdictOf(smppRefusal(smpp[status] ?? status, false))).toBe(verdict);
  });

  test('against a sender that has worked does not pause the centre', () => {
    expect(verdictOf(smppRefusal(smpp.ESME_RINVSRCADR, true))).toBe('retry');
  });
});

describe('a message that is throttled after its first segment', () => {
  const segmentsOf = (name) => [{ id: `${name}1` }, { id: `${name}2` }];
  function linkThat(throttles) {
    const asked = [];
    const request = async (_, { id }) => {
      asked.push(id);
      return { message_id: id, command_status: throttles(id, asked) ? smpp.ESME_RTHROTTLED : 0 };
    };
    return { asked, request };
  }

  test('is finished before another begins', async () => {
    const sender = new SegmentSender(10_000);
    let other;
    const link = linkThat((_, { length }) => {
      if (length === 3) other = sender.send(link, 'b', segmentsOf('b'));
      return length === 2 || length === 3;
    });
    expect(await sender.send(link, 'a', segmentsOf('a'))).toEqual({ status: 0, ids: ['a1', 'a2'] });
    await other;
    expect(link.asked).toEqual(['a1', 'a2', 'a2', 'a2', 'b1', 'b2']);
  });

  test('for too long is handed back, and later goes on where it stopped', async () => {
    const sender = new SegmentSender(0);
    const [busy, free] = [linkThat((id) => id === 'a2'), linkThat(() => false)];
    expect(await sender.send(busy, 'a', segmentsOf('a'))).toEqual({
      status: smpp.ESME_RTHROTTLED,
      ids: ['a1'],
    });
    expect(await sender.send(free, 'a', segmentsOf('a'))).toEqual({ status: 0, ids: ['a1', 'a2'] });
    expect(free.asked).toEqual(['a2']);
  });
});
