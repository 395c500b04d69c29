import type { SendOutcome } from '../../delivery/channel';
import type { SmtpFailure, Stage } from './smtp-failure';
import type { Reply } from './smtp-reply';

type Verdict =
  | { kind: 'throttled' | 'unavailable' }
  | { kind: 'retry' | 'gone'; isUnclear?: boolean }
  | { kind: 'reject'; isUnclear?: boolean; isTooLarge?: boolean };

const LOGIN_CODES = [530, 534, 535, 538];
/** Enough for any real reply. It bounds the time that the patterns take. */
const WORDS_READ = 2000;

// Statuses of RFC 3463 and RFC 7505: no such mailbox, no such domain, bad syntax, moved, takes no mail.
const NO_MAILBOX = ['5.1.1', '5.1.2', '5.1.3', '5.1.6', '5.1.10'];
const SAYS_NOTHING = ['', '5.0.0', '5.1.0', '5.2.1', '5.5.0'];
const BAD_SENDER = /^\d\.1\.[78]$/;

function anyOf(...patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join('|'), 'i');
}

const NO_MAILBOX_WORDS = anyOf(
  /no such|unknown (user|recipient|mailbox)|(not|n't) exist|invalid (recipient|mailbox)|unrouteable/,
  /(user|recipient|mailbox|address|account) (is )?(unknown|not found|unavailable|disabled|inactive)/,
);
/** Too loose to stand alone, but enough to bear out a status that says the same. */
const AGREEING_WORDS = anyOf(
  NO_MAILBOX_WORDS,
  /unknown|not ?found|n't (be )?f[io]u?nd|not be found|non-?existent|no longer|has moved|undeliverable address/,
  /no (mailbox|mail\b|account)|null ?mx|not accept mail|syntax|(bad|invalid) (destination|recipient|address|user)/,
  /(not|n't) (a )?(valid|known|have an?)\b/,
);
// Postfix and Exim judge the sender only at RCPT TO, and then in words much like those for a recipient.
const OUR_SIDE_WORDS =
  /\b(sender|sending|relay(ing)?(?! recipient)|auth\w*|spf|dkim|dmarc|policy|reputation|(black|block) ?list\w*|blocked|not verified)\b/i;
const RATE_WORDS =
  /too (many|much|fast|quickly)|\brate\b|ratelimit|throttl|slow down|concurren|per (second|minute)/i;
const SUSPICION_WORDS =
  /\b(spam\w*|abuse|listed|banned|rbl|dnsbl|client host|your ip|helo|quota|limit|exceeded)\b/i;
const QUOTA_WORDS = anyOf(
  /submission ?quota|(daily|hourly|monthly|sending|sender|relay)( [\w-]+){0,2} (quota|limit)/,
  /(e?mails|messages|recipients) (per|this|an?) (hour|day|month)/,
);
const ACCOUNT_WORDS = anyOf(
  /send ?as ?denied|send as this sender|sender (address )?(rejected|refused|denied|verify failed)/,
  /(client host|helo command) rejected/,
);
/** A relay may say this of every address, or only of those outside its own domains. */
const NO_RELAYING_WORDS = anyOf(
  /relay(ing)? (access )?(is )?(denied|not (permitted|allowed))|(unable|not permitted) to relay/,
  /authentication (is )?required/,
);
const RECIPIENT_WORDS =
  /gr[ae]y-?list|(mailbox|inbox)( is)? full|over ?quota|exceeded storage|is receiving mail/i;
const SIZE_WORDS = /(message|mail) (is )?too (big|large)|(message|file) size exceeds/i;

/** Without addresses and links, which may hold any word. */
function wordsOf(text: string): string {
  return text
    .slice(0, WORDS_READ)
    .replace(/^\d{3}[ -](\d\.\d+\.\d+)?/gm, '')
    .split(/\s+/)
    .filter((word) => !/@|:\/\//.test(word))
    .join(' ');
}

/**
 * Whether a permanent refusal says that the mailbox is not there. `status` is like 5.1.1, or empty.
 *
 * Servers give 5.1.1 for faults of the sender too, in words that no list can foresee. So the status is not enough: any
 * words beside it must say the same. A dead address that is kept costs far less than a live one that is disabled.
 */
export function condemnsMailbox(status: string, text: string): boolean {
  const words = wordsOf(text);
  if ([OUR_SIDE_WORDS, RATE_WORDS, SUSPICION_WORDS].some((pattern) => pattern.test(words))) return false;
  if (NO_MAILBOX.includes(status)) return AGREEING_WORDS.test(words) || !/\p{L}/u.test(words);
  return SAYS_NOTHING.includes(status) && NO_MAILBOX_WORDS.test(words);
}

export function isTooLarge({ stage, details: { reply, isTooLarge: isKnown } }: SmtpFailure): boolean {
  if (!reply || reply.code < 500 || stage === 'connect' || stage === 'login') return Boolean(isKnown);
  const words = wordsOf(reply.text);
  if (['5.3.4', '5.2.3'].includes(reply.status) || SIZE_WORDS.test(words)) return true;
  // 552 also stands for a full mailbox and a quota, and at RCPT TO it seldom means anything else.
  const isOverQuota = reply.status === '5.2.2' || QUOTA_WORDS.test(words) || RECIPIENT_WORDS.test(words);
  return reply.code === 552 && stage !== 'recipient' && !isOverQuota;
}

export function deniesRelaying(text: string): boolean {
  return NO_RELAYING_WORDS.test(wordsOf(text));
}

function blamesAccount({ code, status }: Reply, words: string): boolean {
  return (
    LOGIN_CODES.includes(code) ||
    BAD_SENDER.test(status) ||
    QUOTA_WORDS.test(words) ||
    ACCOUNT_WORDS.test(words)
  );
}

function judgeTemporary(stage: Stage, reply: Reply, words: string): Verdict {
  const isAtRecipient = stage === 'recipient';
  const namesAddress = /^4\.[12]\./.test(reply.status) && !BAD_SENDER.test(reply.status);
  if (isAtRecipient && (namesAddress || RECIPIENT_WORDS.test(words))) return { kind: 'retry' };
  if (RECIPIENT_WORDS.test(words)) return { kind: 'retry', isUnclear: true };
  if (blamesAccount(reply, words)) return { kind: 'unavailable' };
  return RATE_WORDS.test(words) ? { kind: 'throttled' } : { kind: 'retry', isUnclear: true };
}

function judgePermanent(stage: Stage, reply: Reply, words: string): Verdict {
  const { status } = reply;
  const isAtRecipient = stage === 'recipient';
  const isFull = status === '5.2.2' || (reply.code === 552 && RECIPIENT_WORDS.test(words));
  if (isAtRecipient && isFull) return { kind: 'retry' };
  if (status.startsWith('5.6.')) return { kind: 'reject' };
  const namesMailbox = (isAtRecipient && status === '5.2.1') || /is receiving mail/i.test(words);
  if (!namesMailbox && blamesAccount(reply, words)) return { kind: 'unavailable' };
  if (isAtRecipient && condemnsMailbox(status, reply.text)) return { kind: 'gone', isUnclear: true };
  // A policy may change, and the alert should then still go out.
  const mayPass = isFull || status.startsWith('5.7.') || OUR_SIDE_WORDS.test(words);
  return { kind: mayPass ? 'retry' : 'reject', isUnclear: true };
}

function judge(failure: SmtpFailure, isTakingMail: boolean): Verdict {
  const { stage } = failure;
  const { reply } = failure.details;
  if (isTooLarge(failure)) return { kind: 'reject', isTooLarge: true };
  const words = wordsOf(reply?.text ?? '');
  if (stage === 'connect' || stage === 'login') {
    // Another worker may hold all the connections that the relay allows.
    const isBusy =
      (stage === 'connect' && reply?.code === 421) || (reply && reply.code < 500 && RATE_WORDS.test(words));
    return { kind: isBusy ? 'throttled' : 'unavailable' };
  }
  // This one recipient or message may be what makes the relay hang or hang up.
  if (!reply) return { kind: 'retry', isUnclear: true };
  if (stage === 'sender') return { kind: reply.code < 500 ? 'throttled' : 'unavailable' };
  if (isTakingMail && stage === 'recipient' && NO_RELAYING_WORDS.test(words)) return { kind: 'retry' };
  return (reply.code < 500 ? judgeTemporary : judgePermanent)(stage, reply, words);
}

/**
 * Whose fault a failure is. The stage and the codes decide first, and the words only tell apart what those leave open.
 * `isTakingMail` means that the relay has just accepted another mail.
 */
export function classifySmtpFailure(
  failure: SmtpFailure,
  { reason = failure.message, isTakingMail = false } = {},
): SendOutcome {
  return {
    ...judge(failure, isTakingMail),
    reason,
    ...(failure.details.mayHaveArrived && { mayHaveArrived: true }),
  };
}
