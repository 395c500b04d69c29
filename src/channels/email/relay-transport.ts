import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { parseConnectionUrl } from 'nodemailer/lib/shared';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { Slots } from '../../platform/queue/slots';

export interface RoutedMail {
  /** In place of `envelope`, since these addresses are checked already. */
  route: { from: string; to: string; dsn: { envid: string; ret: 'HDRS' } };
  raw: Buffer;
}
type Done = (error?: Error | null) => void;

/** Many relays refuse more on one connection. */
const MAILS_PER_CONNECTION = 100;
/** Short, so that no firewall or relay has forgotten a connection that is then used for an alert. */
const IDLE_MS = 5000;
const PIECE_BYTES = 32 * 1024;

/** Nodemailer looks at each byte, so that large mails on all connections at once would hold up the process. */
async function* inPieces(raw: Buffer): AsyncGenerator<Buffer> {
  for (let start = 0; start < raw.length; start += PIECE_BYTES) {
    yield raw.subarray(start, start + PIECE_BYTES);
    await nextTurn();
  }
}

/** One connection, used by one mail at a time. */
class Line {
  mails = 0;
  isOpen = true;
  private interrupt?: Done;
  private idleTimer?: NodeJS.Timeout;

  constructor(private readonly connection: SMTPConnection) {
    const end = (error?: Error): void => {
      this.isOpen = false;
      this.interrupt?.(error ?? new Error('The server closed the connection.'));
    };
    connection.on('error', end).once('end', () => end());
  }

  /** The relay asked for the body, and has said nothing since. */
  get isBodyUnanswered(): boolean {
    return String(this.connection.lastServerResponse).startsWith('354');
  }

  /** Runs one step of the conversation, which also fails if the connection does. */
  step(begin: (connection: SMTPConnection, done: Done) => void): Promise<void> {
    clearTimeout(this.idleTimer);
    return new Promise((resolve, reject) => {
      this.interrupt = (error) => (error ? reject(error) : resolve());
      begin(this.connection, this.interrupt);
    });
  }

  rest(): this {
    this.idleTimer = setTimeout(() => this.quit(), IDLE_MS).unref();
    return this;
  }

  quit(): void {
    clearTimeout(this.idleTimer);
    if (this.isOpen) this.connection.quit();
    this.isOpen = false;
  }

  drop(): void {
    this.isOpen = false;
    this.connection.close();
  }
}

/**
 * The mailer's transporter: a pool of nodemailer's own connections. The stock one composes every mail anew and passes it
 * through a chain of streams, which costs more than sending it. This one never tries twice, so every try is on record.
 */
export class RelayTransport {
  private readonly relay: ReturnType<typeof parseConnectionUrl>;
  private readonly slots: Slots;
  private readonly idle: Line[] = [];

  constructor(
    url: string,
    private readonly limits: { connections: number; timeoutMs: number },
  ) {
    this.relay = parseConnectionUrl(url);
    this.slots = new Slots(limits.connections);
  }

  sendMail(mail: RoutedMail): Promise<void> {
    return this.slots.run(() => this.transmit(mail));
  }

  close(): void {
    for (const line of this.idle.splice(0)) line.quit();
  }

  private async transmit({ raw, route: { from, to, dsn } }: RoutedMail): Promise<void> {
    const body = raw.length > PIECE_BYTES ? Readable.from(inPieces(raw)) : raw;
    const line = this.idleLine() ?? (await this.open());
    try {
      await line.step((connection, done) => connection.send({ from, to: [to], dsn }, body, done));
    } catch (error) {
      const { isBodyUnanswered } = line;
      line.drop();
      throw Object.assign(error as Error, { isBodyUnanswered });
    }
    if (++line.mails < MAILS_PER_CONNECTION) this.idle.push(line.rest());
    else line.quit();
  }

  private idleLine(): Line | undefined {
    let line = this.idle.pop();
    while (line && !line.isOpen) line = this.idle.pop();
    return line;
  }

  private async open(): Promise<Line> {
    const { timeoutMs } = this.limits;
    const { auth } = this.relay;
    const timeouts = {
      connectionTimeout: timeoutMs,
      greetingTimeout: timeoutMs,
      socketTimeout: timeoutMs,
      dnsTimeout: timeoutMs,
    };
    const line = new Line(new SMTPConnection({ ...timeouts, ...this.relay }));
    try {
      await line.step((connection, done) => connection.connect(done));
      if (auth)
        await line.step((connection, done) =>
          connection.allowsAuth ? connection.login({ ...auth }, done) : done(),
        );
      return line;
    } catch (error) {
      line.drop();
      throw error;
    }
  }
}
