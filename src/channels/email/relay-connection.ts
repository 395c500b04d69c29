import type { Turn } from '../../delivery/channel';
import { messageOf } from '../../platform/errors/caught';
import type { Session } from './relay-connector';
import { dataOf, lengthOf } from './smtp-data';
import { envelopeOf, offerEnvelope, type Route } from './smtp-envelope';
import { isTooLarge } from './smtp-errors';
import { SmtpFailure, type Stage } from './smtp-failure';
import type { Reply } from './smtp-reply';

export interface Mail extends Route {
  parts: Buffer[];
  turn: Turn;
}

export type Attempt =
  /** `withdrawn` was taken back by the pool, before its body. */
  | { kind: 'sent' | 'recalled' | 'withdrawn' }
  /** The relay's verdict on this mail, or a whole body without one. */
  | { kind: 'failed'; failure: SmtpFailure }
  /** The connection ended, or would take no mail. Another may take this one. */
  | { kind: 'interrupted'; failure: SmtpFailure }
  /** The relay fell silent when it was this mail's turn for a reply. */
  | { kind: 'stalled'; failure: SmtpFailure };

interface Transaction {
  mail: Mail;
  /** An earlier mail's reply is still to come. */
  isBehind: boolean;
  hasBegun: boolean;
  resolve(attempt: Attempt): void;
}

/** Short, so that no firewall or relay has forgotten a connection that is then used for an alert. */
const IDLE_MS = 5000;
/** A pipelined refusal counts as two errors at Postfix, which delays its replies from the tenth error in a row. */
const MOST_REFUSALS_IN_A_ROW = 4;
const TOO_MANY_RECIPIENTS = '4.5.3';

const REFUSED = { sender: 'the sender', recipient: 'the recipient', message: 'the message' };

/** One connection. It carries at most two mails: one whose body awaits its reply, and the envelope of the next. */
export class RelayConnection {
  /** How many envelopes were written. */
  mails = 0;
  /** The relay has accepted a MAIL FROM on it. */
  isProven = false;
  /** When the body that awaits its reply was written. */
  unansweredSince?: number;
  private current?: Transaction;
  private isRetired = false;
  private needsReset = false;
  /** An envelope was left open, so the relay would read a QUIT as part of a body. */
  private isAbandoned = false;
  private refusalsInARow = 0;
  private readonly idleTimer = setTimeout(() => this.isIdle && this.retire(), IDLE_MS).unref();

  /** `onBodyWritten` may call `send`, to put the next envelope behind that body. */
  constructor(
    readonly session: Session,
    private readonly pipelines: boolean,
    private readonly onBodyWritten?: (connection: RelayConnection) => void,
  ) {}

  get isOpen(): boolean {
    return !this.session.socket.loss;
  }

  get isIdle(): boolean {
    return this.isOpen && !this.isRetired && !this.current && this.unansweredSince === undefined;
  }

  /** The mail that `withdraw` would take back. */
  get withdrawable(): Mail | undefined {
    return this.current?.hasBegun === false ? this.current.mail : undefined;
  }

  send(mail: Mail): Promise<Attempt> {
    const [bytes, { mostBytes = Infinity, socket }] = [lengthOf(mail.parts), this.session];
    if (bytes > mostBytes) {
      const words = `The mail has ${bytes} bytes, and the relay takes at most ${mostBytes}.`;
      return Promise.resolve({
        kind: 'failed',
        failure: new SmtpFailure('message', words, { isTooLarge: true }),
      });
    }
    this.mails++;
    return new Promise((resolve) => {
      const transaction = { mail, isBehind: this.unansweredSince !== undefined, hasBegun: false, resolve };
      this.current = transaction;
      this.transact(transaction, bytes).then(
        (attempt) => this.finish(transaction, attempt),
        (error: unknown) => {
          const reason = messageOf(error);
          socket.drop({ reason });
          const failure = new SmtpFailure('message', reason, { mayHaveArrived: transaction.hasBegun });
          this.finish(transaction, { kind: 'failed', failure });
        },
      );
    });
  }

  /** DATA cannot be taken back but by closing, which waits for the reply to an earlier body. */
  withdraw(): void {
    this.abandon();
    if (this.current) this.finish(this.current, { kind: 'withdrawn' });
  }

  /** Takes no more mail, and closes once it carries none. */
  retire(): void {
    this.isRetired = true;
    if (this.current || this.unansweredSince !== undefined) return;
    clearTimeout(this.idleTimer);
    if (this.isAbandoned) this.session.socket.drop({ reason: 'The connection was given up.' });
    else this.session.socket.quit();
  }

  private abandon(): void {
    this.isAbandoned = this.isRetired = true;
  }

  private finish(transaction: Transaction, attempt: Attempt): void {
    if (this.current === transaction) this.current = undefined;
    if (attempt.kind === 'sent') this.refusalsInARow = 0;
    else if (++this.refusalsInARow >= MOST_REFUSALS_IN_A_ROW) this.isRetired = true;
    if (this.isRetired || attempt.kind === 'interrupted') this.retire();
    else this.idleTimer.refresh();
    transaction.resolve(attempt);
  }

  private async transact(transaction: Transaction, bytes: number): Promise<Attempt> {
    const { socket, extensions } = this.session;
    const { mail } = transaction;
    const { pipelines, needsReset } = this;
    const commands = envelopeOf(mail, bytes, extensions);
    const refusal = await offerEnvelope(socket, commands, { pipelines, needsReset });
    if (this.current !== transaction) return { kind: 'withdrawn' };
    this.needsReset = refusal !== undefined;
    this.isProven ||= refusal?.stage !== 'sender';
    if (refusal)
      return refusal.reply
        ? this.refused(refusal.stage, refusal.reply)
        : this.lost(refusal.stage, transaction);
    if (!this.isOpen) return this.lost('message', transaction);
    if (!mail.turn.begin()) {
      this.abandon();
      return { kind: 'recalled' };
    }
    transaction.hasBegun = true;
    return this.sendBody(transaction);
  }

  private async sendBody(transaction: Transaction): Promise<Attempt> {
    const { socket } = this.session;
    const data = dataOf(transaction.mail.parts);
    let piece = data.next();
    for (; !piece.done && this.isOpen; piece = data.next()) await socket.write(piece.value);
    if (!this.isOpen) {
      // Some relays refuse a mail as soon as it grows too large.
      const early = socket.loss?.reply;
      return early && early.code >= 500 ? this.refused('message', early) : this.lost('message', transaction);
    }

    const replies = await socket.finishBody(piece.value, () => {
      this.current = undefined;
      this.unansweredSince = performance.now();
      if (this.pipelines && !this.isRetired) this.onBodyWritten?.(this);
    });
    this.unansweredSince = undefined;
    const reply = replies.at(0);
    if (reply && this.current) this.current.isBehind = false;
    if (reply && reply.code < 300) return { kind: 'sent' };
    if (reply && reply.code >= 400) return this.refused('message', reply);
    if (reply)
      socket.drop({ reason: `The relay's replies are out of step: ${reply.text}`, isOutOfStep: true });
    const { reason = '', reply: closing, isTimeout } = socket.loss ?? {};
    const failure = new SmtpFailure('message', reason, { reply: closing, mayHaveArrived: !closing });
    return { kind: isTimeout ? 'stalled' : 'failed', failure };
  }

  private refused(stage: keyof typeof REFUSED, reply: Reply): Attempt {
    const failure = new SmtpFailure(stage, `The relay refused ${REFUSED[stage]}: ${reply.text}`, { reply });
    // Each mail has one recipient, so too many of them can only mean too many on this connection.
    const isFull = stage === 'recipient' && reply.status === TOO_MANY_RECIPIENTS && this.mails > 1;
    return {
      kind: isFull || (stage === 'sender' && !isTooLarge(failure)) ? 'interrupted' : 'failed',
      failure,
    };
  }

  private lost(stage: Stage, { isBehind }: Transaction): Attempt {
    const { reason = '', reply, isTimeout } = this.session.socket.loss ?? {};
    // A refusal that nothing had asked for says nothing of this mail.
    const failure = new SmtpFailure(stage, reason, { reply: reply?.code === 421 ? reply : undefined });
    return { kind: isTimeout && !isBehind ? 'stalled' : 'interrupted', failure };
  }
}
