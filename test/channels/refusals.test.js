const smpp = require('smpp');
const { SegmentSender } = require('../../dist/src/channels/sms/smpp/segment-sender');
const { SmppRefusals } = require('../../dist/src/channels/sms/smpp/smpp-refusals');

/** Such as `reject isUnclear`. */
const verdictOf = ({ kind, ...rest }) =>
  [kind, ...Object.keys(rest).filter((key) => rest[key] === true)].join(' ');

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
    expect(verdictOf(new SmppRefusals().outcomeOf(smpp[status] ?? status, '+1'))).toBe(verdict);
  });

  test.each([
    ['ESME_RMSGQFUL', 'throttled'],
    ['ESME_RINVSRCADR', 'unavailable'],
  ])('%s that keeps coming for one number sets that number aside', (status, kind) => {
    const refusals = new SmppRefusals();
    const kinds = ['+1', '+1', '+1', '+2'].map((number) => refusals.outcomeOf(smpp[status], number).kind);
    expect(kinds).toEqual([kind, kind, 'retry', kind]);
  });

  test('against a sender that has worked does not pause the centre', () => {
    const refusals = new SmppRefusals();
    refusals.accepted('+1');
    expect(verdictOf(refusals.outcomeOf(smpp.ESME_RINVSRCADR, '+2'))).toBe('retry isUnclear');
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
