import type { Reply } from './smtp-reply';
import type { SmtpSocket } from './smtp-socket';

export interface Route {
  from: string;
  to: string;
  /** Letters, digits and hyphens. */
  deliveryId: string;
}

export interface EnvelopeRefusal {
  stage: 'sender' | 'recipient' | 'message';
  /** Absent if the connection was lost first. */
  reply?: Reply;
}

const STAGES = ['sender', 'recipient', 'message'] as const;

export function envelopeOf(
  { from, to, deliveryId }: Route,
  bytes: number,
  extensions: Set<string>,
): string[] {
  let mailFrom = `MAIL FROM:<${from}>`;
  if (extensions.has('SMTPUTF8') && /\P{ASCII}/u.test(from + to)) mailFrom += ' SMTPUTF8';
  if (extensions.has('SIZE')) mailFrom += ` SIZE=${bytes}`;
  // The relay then names the delivery in a bounce, and keeps the bounce small (RFC 3461).
  if (extensions.has('DSN')) mailFrom += ` RET=HDRS ENVID=${deliveryId}`;
  return [mailFrom, `RCPT TO:<${to}>`, 'DATA'];
}

/** Sends each command only once the one before it has been accepted. */
export async function inLockStep(socket: SmtpSocket, commands: string[]): Promise<Reply[]> {
  const replies: Reply[] = [];
  for (const command of commands) {
    const reply = (await socket.commands(command)).at(0);
    if (reply) replies.push(reply);
    if (!reply || reply.code >= 300) break;
  }
  return replies;
}

/** Gives nothing once the relay waits for the body. After a refusal, the next envelope needs a reset. */
export async function offerEnvelope(
  socket: SmtpSocket,
  envelope: string[],
  { pipelines, needsReset }: { pipelines: boolean; needsReset: boolean },
): Promise<EnvelopeRefusal | undefined> {
  const commands = needsReset ? ['RSET', ...envelope] : envelope;
  const replies = await (pipelines ? socket.commands(...commands) : inLockStep(socket, commands));
  const reset = needsReset ? replies.shift() : undefined;
  const dataClass = Math.floor((replies.at(2)?.code ?? 0) / 100);
  // A few servers accept DATA with 250. In a group, that looks just like a surplus reply before it.
  const isOutOfStep =
    (reset !== undefined && reset.code >= 300) ||
    replies.slice(0, 2).some(({ code }) => code >= 300 && code < 400) ||
    (pipelines && dataClass === 2);
  if (isOutOfStep) {
    socket.drop({ reason: "The relay's replies do not match the commands.", isOutOfStep: true });
    return { stage: 'sender' };
  }

  const refused = replies.findIndex(({ code }) => code >= 400);
  if (refused < 0) return replies.length < STAGES.length ? { stage: STAGES[replies.length] } : undefined;
  if (dataClass === 3) {
    // RFC 2920 has the client end such a DATA with a lone dot. After a refused sender, that might send an empty mail.
    if (STAGES[refused] === 'recipient') await socket.commands('.');
    else socket.drop({ reason: 'The relay asked for a mail whose sender it had refused.' });
  }
  return { stage: STAGES[refused], reply: replies[refused] };
}
