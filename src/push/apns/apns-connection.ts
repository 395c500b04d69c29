import type { ClientHttp2Session, OutgoingHttpHeaders } from 'node:http2';
import type { SecureContext } from 'node:tls';
import { messageOf } from '../../platform/errors/caught';
import type { OutboundHttp } from '../../platform/network/outbound-http';
import { neverConnected } from '../../platform/network/unanswered';
import { jsonObjectIn, textIn } from '../provider-json';

const MOST_ANSWER_BYTES = 16_384;

export interface ApnsAnswer {
  status: number;
  reason?: string;
}

interface Link {
  session: ClientHttp2Session;
  /** Why it ended, which says more than the errors of its streams. */
  cause?: string;
}

/** One HTTP/2 connection that all sends share, made anew when it has ended. */
export class ApnsConnection {
  private link?: Link;

  constructor(
    private readonly origin: string,
    private readonly secureContext: SecureContext | undefined,
    private readonly timeoutMs: number,
    private readonly http: OutboundHttp,
  ) {}

  /** A connection may have ended unnoticed, so a send that it fails is tried once more at once, on a new one. */
  async post(headers: OutgoingHttpHeaders, body: Buffer): Promise<ApnsAnswer> {
    const link = this.open();
    const answer = await this.exchange(link, headers, body).catch((error: unknown) => {
      if (neverConnected(error)) throw error;
    });
    if (answer && answer.reason !== 'IdleTimeout' && answer.reason !== 'Shutdown') return answer;
    link.session.close();
    return this.exchange(this.open(), headers, body).catch((error: unknown) => {
      // An unanswered first try may have arrived, even if the second never connected.
      throw answer ? error : new Error(messageOf(error));
    });
  }

  close(): void {
    this.link?.session.destroy();
  }

  private open(): Link {
    if (this.link && !this.link.session.closed && !this.link.session.destroyed) return this.link;
    // APNs allows one stream until it has seen a valid token, and would refuse any sent before it has said so.
    const session = this.http.http2ToProvider(this.origin, {
      secureContext: this.secureContext,
      peerMaxConcurrentStreams: 1,
    });
    const link: Link = { session };
    session.on('error', (error) => (link.cause ??= messageOf(error)));
    session.on(
      'goaway',
      (_code, _lastStream, data?: Buffer) => (link.cause ??= textIn(jsonObjectIn(data ?? '').reason)),
    );
    return (this.link = link);
  }

  private exchange(link: Link, headers: OutgoingHttpHeaders, body: Buffer): Promise<ApnsAnswer> {
    return new Promise((resolve, reject) => {
      const stream = link.session.request({ ':method': 'POST', ...headers });
      let failure: unknown;
      const fail = (cause: string): void =>
        reject(new Error(`APNs gave no answer: ${link.cause ?? cause}`, { cause: failure }));
      const timer = setTimeout(() => {
        link.cause ??= `nothing came within ${this.timeoutMs} ms`;
        fail(link.cause);
        link.session.destroy();
      }, this.timeoutMs);
      let status: number | undefined;
      let text = '';
      let fault = 'the connection was closed';
      stream.on('response', (answer) => (status = answer[':status']));
      stream
        .setEncoding('utf8')
        .on('data', (chunk: string) => (text = (text + chunk).slice(0, MOST_ANSWER_BYTES)));
      stream.on('error', (error: Error) => {
        // A stream that never began is cancelled with the connection's error as its cause.
        failure = error.cause ?? error;
        fault = messageOf(failure);
      });
      stream.on('close', () => {
        clearTimeout(timer);
        if (status === undefined) fail(fault);
        else resolve({ status, reason: text ? textIn(jsonObjectIn(text).reason) : undefined });
      });
      stream.end(body);
    });
  }
}
