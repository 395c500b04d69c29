import { SendOutcome } from '../../delivery/channel';
import { messageOf } from '../../platform/errors/caught';

interface SmtpError {
  code?: string;
  command?: string;
  response?: string;
  responseCode?: number;
  isBodyUnanswered?: boolean;
}

const AUTHENTICATION_REPLIES = [530, 534, 535, 538];

// Statuses of RFC 3463 and RFC 7505: no such mailbox, no such domain, bad syntax, moved, takes no mail.
const NO_MAILBOX = ['5.1.1', '5.1.2', '5.1.3', '5.1.6', '5.1.10'];
const SAYS_NOTHING = ['', '5.0.0', '5.1.0', '5.2.1', '5.5.0'];
const NO_MAILBOX_WORDS =
  /no such|unknown (user|recipient|mailbox)|(user|recipient|mailbox|address|account) (is )?(unknown|not found|unavailable|disabled|inactive)|(not|n't) exist|invalid (recipient|mailbox)|unrouteable/i;
// Postfix and Exim judge the sender only at RCPT TO, and then in words much like those for a recipient.
const OUR_SIDE_WORDS =
  /\b(sender|sending|relay(ing)?(?! recipient)|auth\w*|spf|dkim|dmarc|policy|reputation|(black|block) ?list\w*|blocked|not verified)\b/i;

function withoutAddresses(words: string): string {
  return words.replace(/\S+/g, (word) => (word.includes('@') ? '' : word));
}

function blamesUs(status: string, words: string): boolean {
  return /^5\.(7\.\d+|1\.[78])$/.test(status) || OUR_SIDE_WORDS.test(withoutAddresses(words));
}

/** Whether a permanent refusal says that the mailbox is not there. `status` is like 5.1.1, or empty. */
export function condemnsMailbox(status: string, words: string): boolean {
  if (blamesUs(status, words)) return false;
  return (
    NO_MAILBOX.includes(status) ||
    (SAYS_NOTHING.includes(status) && NO_MAILBOX_WORDS.test(withoutAddresses(words)))
  );
}

/**
 * Only a 5xx reply about this recipient or this message is final. A refused login, sender or connection is
 * the operator's to mend, and the alert should still go out once they have.
 */
export function classifySmtpError(error: unknown): SendOutcome {
  const { code, command, response = '', responseCode = 0, isBodyUnanswered } = error as SmtpError;
  const reason = messageOf(error);
  const status = /^\d{3}[ -](5\.\d+\.\d+)/.exec(response)?.[1] ?? '';
  const isTooLarge = status === '5.3.4' || (code === 'EMESSAGE' && command === 'MAIL FROM');
  if (isTooLarge) return { kind: 'reject', reason };

  const isMailboxFull = status === '5.2.2';
  const concernsThisMail =
    responseCode >= 500 &&
    ['RCPT TO', 'DATA'].includes(command ?? '') &&
    !AUTHENTICATION_REPLIES.includes(responseCode) &&
    !blamesUs(status, response);
  if (!concernsThisMail || isMailboxFull) return { kind: 'retry', reason, mayHaveArrived: isBodyUnanswered };
  return { kind: command === 'RCPT TO' && condemnsMailbox(status, response) ? 'gone' : 'reject', reason };
}
