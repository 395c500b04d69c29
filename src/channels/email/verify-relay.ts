import { randomUUID } from 'node:crypto';
import MailComposer from 'nodemailer/lib/mail-composer';
import { messageOf } from '../../platform/errors/caught';
import { DkimSigner } from './dkim-signer';
import type { MailSettings } from './mail-settings';
import type { ProviderHttp } from './oauth-tokens';
import { explain, warningsOf } from './relay-advice';
import { RelayConnection } from './relay-connection';
import { RelayConnector, type Session } from './relay-connector';
import type { RelaySettings } from './relay-settings';
import { inLockStep } from './smtp-envelope';
import { classifySmtpFailure, deniesRelaying } from './smtp-errors';
import { SmtpFailure } from './smtp-failure';

export interface RelayVerdict {
  ok: boolean;
  /** What worked, or what failed and which setting to change. */
  detail: string;
  warnings: string[];
}

/** `test` says what worked, or throws. */
async function withSession(
  relay: RelaySettings,
  http: ProviderHttp,
  test: (session: Session, warnings: string[]) => Promise<string>,
): Promise<RelayVerdict> {
  let session: Session | undefined;
  const warnings: string[] = [];
  try {
    session = await new RelayConnector(relay, http).connect();
    warnings.push(...warningsOf(relay, session));
    return { ok: true, detail: await test(session, warnings), warnings };
  } catch (error) {
    const detail = error instanceof SmtpFailure ? explain(error, relay, session) : messageOf(error);
    return { ok: false, detail, warnings };
  } finally {
    session?.socket.quit();
    await session?.socket.closed;
  }
}

/** Connects, logs in and offers the sender. It sends no mail. */
export function verifyRelay(
  relay: RelaySettings,
  { returnPath }: MailSettings,
  http: ProviderHttp,
): Promise<RelayVerdict> {
  return withSession(relay, http, async ({ socket, isEncrypted, isLoggedIn, mostBytes }, warnings) => {
    // Postfix and Exim judge the sender only once they have a recipient.
    const replies = await inLockStep(socket, [`MAIL FROM:<${returnPath}>`, `RCPT TO:<${returnPath}>`]);
    const reply = replies.find(({ code }) => code >= 300);
    if (reply) {
      const stage = reply === replies[0] ? 'sender' : 'recipient';
      const failure = new SmtpFailure(stage, `The relay refused a mail from ${returnPath}: ${reply.text}`, {
        reply,
      });
      const isOurFault = classifySmtpFailure(failure).kind === 'unavailable' || deniesRelaying(reply.text);
      if (stage === 'sender' || isOurFault) throw failure;
      warnings.push(`The relay refused ${returnPath} as a recipient, so bounces may be lost: ${reply.text}`);
    } else if (replies.length < 2) throw new Error(socket.loss?.reason);
    const login = isLoggedIn ? ' and logged in' : '';
    const size = mostBytes ? ` It takes mails of up to ${mostBytes} bytes.` : '';
    return `Connected ${isEncrypted ? 'with' : 'without'} TLS${login}. The relay accepts the sender ${returnPath}.${size}`;
  });
}

/** `to` must be a checked address. */
export function sendTestMail(
  relay: RelaySettings,
  { from, returnPath, dkim }: MailSettings,
  http: ProviderHttp,
  to: string,
): Promise<RelayVerdict> {
  return withSession(relay, http, async (session) => {
    const text = `This is a test of the relay in ${relay.prefix}_URL. You need not do anything.\n`;
    const headers = { 'Auto-Submitted': 'auto-generated' };
    const raw = await new MailComposer({
      from,
      to,
      subject: 'Test from Tocsin',
      text,
      headers,
      newline: 'windows',
    })
      .compile()
      .build();
    const parts = dkim ? await new DkimSigner(dkim).sign([raw]) : [raw];
    const turn = { urgent: false, mayGo: () => true, begin: () => true };
    const mail = { from: returnPath, to, deliveryId: randomUUID(), parts, turn };
    const attempt = await new RelayConnection(session, false).send(mail);
    if ('failure' in attempt) throw attempt.failure;
    return `The relay accepted a test mail to ${to}.`;
  });
}
