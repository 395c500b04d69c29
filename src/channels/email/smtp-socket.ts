import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf } from '../../platform/errors/caught';
import { Reply, ReplyReader } from './smtp-reply';

/** Why a connection ended. */
export interface Loss {
  reason: string;
  /** A 421, or a refusal that nothing had asked for. */
  reply?: Reply;
  isTimeout?: boolean;
  /** The replies no longer matched the commands. */
  isOutOfStep?: boolean;
}

export interface SocketOptions {
  timeoutMs: number;
  closeTimeoutMs?: number;
  mostReplyBytes?: number;
  trace?: (side: 'client' | 'server', text: string) => void;
}

interface Request {
  count: number;
  replies: Reply[];
  resolve(replies: Reply[]): void;
}

const CLOSING = 421;
const CLOSE_TIMEOUT_MS = 1000;

/** Ties each reply to its command by their order, and ends the connection as soon as that order is in doubt. */
export class SmtpSocket {
  loss?: Loss;
  readonly closed: Promise<void>;
  private readonly reader: ReplyReader;
  private readonly requests: Request[] = [];
  private readonly timer: NodeJS.Timeout;
  private onWritten?: () => void;

  constructor(
    private readonly socket: Socket,
    private readonly options: SocketOptions,
  ) {
    const { timeoutMs, mostReplyBytes } = options;
    this.reader = new ReplyReader(mostReplyBytes);
    this.timer = setTimeout(() => {
      if (this.requests.length > 0 || this.onWritten)
        this.drop({ reason: `Timeout: the relay did not reply within ${timeoutMs} ms.`, isTimeout: true });
    }, timeoutMs).unref();
    const onEnd = (): void => this.drop({ reason: 'The relay closed the connection.' });
    this.closed = new Promise((resolve) => socket.once('close', onEnd).once('close', () => resolve()));
    socket.on('data', (chunk: Buffer) => this.receive(chunk)).on('end', onEnd);
    socket.on('error', (error) => this.drop({ reason: `The connection broke: ${messageOf(error)}` }));
  }

  /** Writes the commands as one group. Gives fewer replies than commands only if the connection is lost. */
  commands(...lines: string[]): Promise<Reply[]> {
    const text = `${lines.join('\r\n')}\r\n`;
    this.options.trace?.('client', text);
    return this.request(text, 'utf8', lines.length);
  }

  /** Writes a piece of a body, and waits until the network has taken it and other work has had its turn. */
  async write(piece: string): Promise<void> {
    if (this.loss) return;
    this.timer.refresh();
    await new Promise<void>((resolve) => {
      this.onWritten = resolve;
      this.socket.write(piece, 'latin1', () => resolve());
    });
    this.onWritten = undefined;
    await nextTurn();
  }

  /** Writes the last piece of a body. Whatever `behind` writes leaves in the same packet. */
  finishBody(piece: string, behind: () => void): Promise<Reply[]> {
    this.socket.cork();
    try {
      const replies = this.request(piece, 'latin1', 1);
      behind();
      return replies;
    } finally {
      this.socket.uncork();
    }
  }

  quit(): void {
    if (this.loss) return;
    this.end({ reason: 'The connection was closed.' });
    this.socket.end('QUIT\r\n');
    const timer = setTimeout(() => this.socket.destroy(), this.options.closeTimeoutMs ?? CLOSE_TIMEOUT_MS);
    this.socket.once('close', () => clearTimeout(timer));
  }

  drop(loss: Loss): void {
    this.end(loss);
    this.socket.destroy();
  }

  private end(loss: Loss): void {
    this.loss ??= loss;
    clearTimeout(this.timer);
    for (const request of this.requests.splice(0)) request.resolve(request.replies);
    this.onWritten?.();
  }

  private request(text: string, encoding: BufferEncoding, count: number): Promise<Reply[]> {
    if (this.loss) return Promise.resolve([]);
    this.timer.refresh();
    this.socket.write(text, encoding);
    return new Promise((resolve) => this.requests.push({ count, replies: [], resolve }));
  }

  /** A whole chunk is read before anyone acts on it, so a surplus reply in it cannot answer a later command. */
  private receive(chunk: Buffer): void {
    if (this.loss) return;
    for (const reply of this.reader.read(chunk)) {
      this.options.trace?.('server', reply.text);
      if (reply.code === CLOSING) return this.drop({ reason: `The relay is closing: ${reply.text}`, reply });
      const request = this.requests.at(0);
      if (!request) return this.dropUnasked(reply);
      if (request.replies.push(reply) === request.count) this.requests.shift()?.resolve(request.replies);
      this.timer.refresh();
    }
    if (this.reader.fault) this.drop({ reason: this.reader.fault });
    else if (this.reader.isMidReply && this.requests.length === 0)
      this.drop({ reason: 'The relay began a reply that nothing had asked for.' });
  }

  private dropUnasked(reply: Reply): void {
    const reason = `The relay sent a reply that nothing had asked for: ${reply.text}`;
    this.drop(reply.code >= 400 ? { reason, reply } : { reason, isOutOfStep: true });
  }
}
