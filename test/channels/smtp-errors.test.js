const { classifySmtpFailure, condemnsMailbox } = require('../../dist/src/channels/email/smtp-errors');
const { SmtpFailure } = require('../../dist/src/channels/email/smtp-failure');
const { replyOf } = require('../../dist/src/channels/email/smtp-reply');

const OUTCOMES = {
  throttled: { kind: 'throttled' },
  unavailable: { kind: 'unavailable' },
  retry: { kind: 'retry' },
  'retry?': { kind: 'retry', isUnclear: true },
  reject: { kind: 'reject' },
  'reject?': { kind: 'reject', isUnclear: true },
  'too large': { kind: 'reject', isTooLarge: true },
  'gone?': { kind: 'gone', isUnclear: true },
};

test.each([
  ['connect', '421 4.7.0 Zu viele Verbindungen', 'throttled'],
  ['connect', '554 No service', 'unavailable'],
  ['login', '535 5.7.8 Bad credentials', 'unavailable'],
  ['login', '454 4.7.0 Temporary authentication failure', 'unavailable'],
  ['login', '432 4.3.2 Concurrent connections limit exceeded', 'throttled'],
  ['sender', '550 5.1.1 No such user', 'unavailable'],
  ['sender', '450 4.7.1 Später', 'throttled'],
  ['sender', '552 5.3.4 Message size exceeds fixed limit', 'too large'],
  ['sender', '552 Daily sending quota exceeded', 'unavailable'],
  ['recipient', '550 5.1.1 <sender@example.org>: Recipient address rejected: User unknown', 'gone?'],
  ['recipient', '550 5.1.1 Recipient address rejected: User unknown in relay recipient table', 'gone?'],
  ['recipient', '556 5.1.10 The domain takes no mail', 'gone?'],
  ['recipient', '550 No such user here', 'gone?'],
  ['recipient', '550 5.5.0 Requested action not taken: mailbox unavailable', 'gone?'],
  ['recipient', '550 5.2.1 The user is receiving mail too quickly', 'reject?'],
  ['recipient', '550 Administrative prohibition', 'reject?'],
  ['recipient', '550 5.1.0 <alerts@example.org>: Sender address rejected: User unknown', 'unavailable'],
  ['recipient', '450 4.1.8 <alerts@example.org>: Domain not found', 'unavailable'],
  ['recipient', '550 relay not permitted', 'retry?'],
  ['recipient', '454 4.7.1 <a@example.org>: Relay access denied', 'retry?'],
  ['recipient', '550 5.2.1 This mailbox takes 100 messages per hour', 'reject?'],
  ['recipient', '530 Log in first', 'unavailable'],
  ['recipient', '554 5.7.1 No such luck', 'retry?'],
  ['recipient', '552 5.2.2 Mailbox full', 'retry'],
  ['recipient', '552 Requested mail action aborted: exceeded storage allocation', 'retry'],
  ['recipient', '450 4.1.1 User unknown', 'retry'],
  ['recipient', '450 4.2.1 The user is receiving mail at too high a rate', 'retry'],
  ['recipient', '451 4.7.1 Greylisted, too many new senders', 'retry'],
  ['recipient', '451 4.7.1 Slow down', 'throttled'],
  ['recipient', '451 4.3.0 Lookup failure', 'retry?'],
  ['message', '550 5.4.5 Daily user sending limit exceeded', 'unavailable'],
  ['message', '554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException', 'unavailable'],
  ['message', '554 5.2.252 SendAsDenied; a@example.org not allowed to send as b@example.org', 'unavailable'],
  ['message', '550 Domain example.org has exceeded the max emails per hour', 'unavailable'],
  ['message', '454 Throttling failure: Daily message quota exceeded', 'unavailable'],
  ['message', '454 Throttling failure: Maximum sending rate exceeded', 'throttled'],
  ['message', '421 4.7.0 Too many messages', 'throttled'],
  ['message', '451 4.3.0 Try later', 'retry?'],
  ['message', '554 Message rejected: Email address is not verified', 'retry?'],
  ['message', '550 5.7.1 This looks like spam', 'retry?'],
  ['message', '552 5.2.2 Mailbox full', 'retry?'],
  ['message', '550 5.1.1 No such user', 'reject?'],
  ['message', '554 Kontingent erschöpft', 'reject?'],
  ['message', '552 Zu groß', 'too large'],
  ['message', '554 5.3.4 Too big', 'too large'],
  ['message', '554 5.6.0 Bad content', 'reject'],
])('at the stage %s, "%s" means %s', (stage, text, outcome) => {
  const failure = new SmtpFailure(stage, text, { reply: replyOf(text) });
  expect(classifySmtpFailure(failure)).toEqual({ ...OUTCOMES[outcome], reason: text });
});

test.each([
  ['5.1.1', '', true],
  ['5.1.1', '550 5.1.1 <spam-desk@example.org>', true],
  ['5.1.1', '550-5.1.1 The account does not\n550 5.1.1 exist. https://example.org/policy', true],
  ['5.1.10', '550 5.1.10 RESOLVER.ADR.RecipientNotFound', true],
  ['5.1.3', '501 5.1.3 Bad recipient address syntax', true],
  ['5.1.1', '550 5.1.1 You have sent to too many recipients this hour', false],
  ['5.1.1', '550 5.1.1 User unknown: 192.0.2.1 is listed at rbl.example.org', false],
  ['5.1.1', '550 5.1.1 Ihr Server steht auf einer Sperrliste', false],
  ['5.1.1', '550 5.1.1 Come back tomorrow', false],
  ['5.7.1', '550 5.7.1 No such user', false],
  ['', '', false],
])('the status %j with the words %j condemns a mailbox: %s', (status, words, condemns) => {
  expect(condemnsMailbox(status, words)).toBe(condemns);
});
