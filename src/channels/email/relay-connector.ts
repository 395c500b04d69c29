import type { Socket } from 'node:net';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { messageOf } from '../../platform/errors/caught';
import { OAuthTokens, type ProviderHttp } from './oauth-tokens';
import type { Security } from './relay-advice';
import type { RelaySettings } from './relay-settings';
import { SmtpFailure, type Stage } from './smtp-failure';
import { replyOf } from './smtp-reply';
import { SmtpSocket } from './smtp-socket';

/** A connection that is ready for MAIL FROM. */
export interface Session extends Security {
  socket: SmtpSocket;
  /** The keywords of the reply to EHLO, in capitals. */
  extensions: Set<string>;
  mostBytes?: number;
}

/** Under the plain name, nodemailer would want a token source of its own, which knows no proxy. */
const OWN_XOAUTH2 = 'OWN-XOAUTH2';

type Done = (error?: Error | null) => void;

function failureOf(stage: Stage, error: unknown): SmtpFailure {
  const { response, originalCode, code } = error as {
    response?: string;
    originalCode?: string;
    code?: string;
  };
  const reply = response && /^\d{3}/.test(response) ? replyOf(response) : undefined;
  // Nodemailer quotes a refused greeting twice.
  const message = messageOf(error).replace(`. response=${response ?? ''}`, '');
  return new SmtpFailure(stage, message, { reply, code: originalCode ?? code });
}

/** Runs one step of the handshake, which also fails if the connection does. */
function step(connection: SMTPConnection, begin: (done: Done) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const closed = (): void => reject(new Error('The relay closed the connection.'));
    if (connection.destroyed) return closed();
    connection.on('error', reject).once('end', () => setImmediate(closed));
    begin((error) => (error ? reject(error) : resolve()));
  });
}

function offersOf(ehloReply: string): Pick<Session, 'extensions' | 'mostBytes'> {
  const lines = ehloReply.startsWith('250') ? ehloReply.toUpperCase().split('\n').slice(1) : [];
  return {
    extensions: new Set(lines.map((line) => line.slice(4).trim().split(/[ =]/)[0])),
    mostBytes: Number(/^250[ -]SIZE +(\d+)/im.exec(ehloReply)?.[1]) || undefined,
  };
}

/**
 * Nodemailer connects, starts TLS and logs in. It cannot write one mail's envelope behind another's body, so its
 * socket is then taken over. No reply is outstanding at that point.
 */
export class RelayConnector {
  private readonly tokens?: OAuthTokens;

  constructor(
    private readonly relay: RelaySettings,
    http: ProviderHttp,
  ) {
    this.tokens = relay.login?.oauth && new OAuthTokens(relay.login.oauth, http, relay.timeoutMs);
  }

  /** Rejects with an SmtpFailure. */
  async connect(signal?: AbortSignal): Promise<Session> {
    const { options, login } = this.relay;
    const { tokens } = this;
    const customAuth = tokens && {
      [OWN_XOAUTH2]: (auth: SMTPConnection.CustomAuthenticationContext) => xoauth2(auth, tokens),
    };
    const connection = new SMTPConnection({ ...options, customAuth });
    const close = (): void => connection.close();
    signal?.addEventListener('abort', close);
    let stage: Stage = 'connect';
    try {
      await step(connection, (done) => connection.connect(done));
      const offers = offersOf(connection.lastServerResponse || '');
      const isLoggedIn = login !== undefined && connection.allowsAuth;
      stage = 'login';
      if (isLoggedIn) {
        const auth = { user: login.user, pass: login.password, method: tokens && OWN_XOAUTH2 };
        await step(connection, (done) => connection.login(auth, done));
      }
      return { ...offers, socket: this.takeSocket(connection), isEncrypted: connection.secure, isLoggedIn };
    } catch (error) {
      close();
      throw failureOf(stage, error);
    } finally {
      signal?.removeEventListener('abort', close);
    }
  }

  private takeSocket(connection: SMTPConnection): SmtpSocket {
    const socket = connection._socket as Socket;
    if (connection.destroyed || socket.destroyed) throw new Error('The relay closed the connection.');
    socket.setTimeout(0);
    socket.removeAllListeners('data').removeAllListeners('timeout');
    const { socketTimeout, socketCloseTimeout, maxResponseSize, debug, transactionLog } = this.relay.options;
    return new SmtpSocket(socket, {
      timeoutMs: Number(socketTimeout) || this.relay.timeoutMs,
      closeTimeoutMs: socketCloseTimeout,
      mostReplyBytes: Number(maxResponseSize) || undefined,
      trace:
        debug || transactionLog
          ? (tnx, text) => connection.logger.debug({ tnx }, '%s', text.trimEnd())
          : undefined,
    });
  }
}

/** A token can be revoked before its time, so a refused one is renewed and tried once more. */
async function xoauth2(
  context: SMTPConnection.CustomAuthenticationContext,
  tokens: OAuthTokens,
): Promise<void> {
  const offer = async (token: string): Promise<number> => {
    const proof = Buffer.from(`user=${context.auth.credentials.user}\x01auth=Bearer ${token}\x01\x01`);
    const { status } = await context.sendCommand(`AUTH XOAUTH2 ${proof.toString('base64')}`);
    // Google first explains a refusal in a challenge, which wants an empty response.
    return status === 334 ? (await context.sendCommand('')).status : status;
  };
  const token = await tokens.get();
  let status = await offer(token);
  if (status >= 500) status = await offer(await tokens.get(token));
  if (status !== 235) throw new Error('Invalid login');
}
