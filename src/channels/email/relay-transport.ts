import type { ProviderLimits, SendOutcome } from '../../delivery/channel';
import type { ProviderHttp } from './oauth-tokens';
import { explain } from './relay-advice';
import type { Attempt, Mail, RelayConnection } from './relay-connection';
import { RelayPool } from './relay-pool';
import type { RelaySettings } from './relay-settings';
import { classifySmtpFailure } from './smtp-errors';
import type { SmtpFailure } from './smtp-failure';

interface Waiting {
  mail: Mail;
  deadline: number;
  /** How often a connection has failed it before its body was written. */
  moves: number;
  /** The kind of connection that last failed it. The other kind shows whether the connection was to blame. */
  avoids?: { kind: 'new' | 'used'; until: number };
  resolve(outcome: SendOutcome): void;
  reject(error: unknown): void;
}

const MOST_MOVES = 3;
const AVOID_MS = 2000;
/** A mail behind a body that is unanswered for so long moves, if other connections are quicker. */
const STALL_MS = 2000;
const LATELY_MS = 2000;
const SWEEP_MS = 50;

/**
 * The mailer's transporter. The stock one composes every mail anew, which costs more than sending it, and waits for each
 * mail's last reply before it begins the next. This one never writes a whole body twice, so every such try is on record.
 */
export class RelayTransport {
  private readonly pool: RelayPool;
  /** Urgent mail first. */
  private queue: Waiting[] = [];
  private unsettled = 0;
  private sweeper?: NodeJS.Timeout;
  private isClosing = false;
  /** When the newest mail that has been answered set out. */
  private answeredUpTo = 0;
  private acceptedAt = -Infinity;
  private stallsInARow = 0;

  constructor(
    private readonly relay: RelaySettings,
    http: ProviderHttp,
  ) {
    this.pool = new RelayPool(relay, http, {
      onChange: () => this.dispatch(),
      onBodyWritten: (connection) => this.sendBehind(connection),
      onOutage: (failure) => this.endWaiting(this.outcomeOf(failure)),
    });
  }

  get limits(): ProviderLimits {
    const { connections, messageBytes } = this.pool.limits;
    return { connections, messageBytes };
  }

  async sendMail({ mail }: { mail: Mail }): Promise<SendOutcome> {
    this.unsettled++;
    this.sweeper ??= setInterval(() => this.sweep(), SWEEP_MS);
    try {
      return await new Promise((resolve, reject) => {
        // Long enough to outlast another mail's timeout.
        const deadline = performance.now() + 2 * this.relay.timeoutMs;
        this.enqueue({ mail, deadline, moves: 0, resolve, reject });
        this.dispatch();
      });
    } finally {
      this.unsettled--;
    }
  }

  /** Mails that are under way still finish. */
  close(): void {
    this.isClosing = true;
    this.dispatch();
  }

  /** A mail that has moved goes to the front of its kind, since it was there before. */
  private enqueue(waiting: Waiting): void {
    const { urgent } = waiting.mail.turn;
    const urgentOnes = this.queue.findLastIndex(({ mail }) => mail.turn.urgent) + 1;
    const [front, back] = urgent ? [0, urgentOnes] : [urgentOnes, this.queue.length];
    this.queue.splice(waiting.moves > 0 ? front : back, 0, waiting);
  }

  private dispatch(): void {
    let unused = 0;
    for (const connection of this.pool.connections) {
      while (connection.isIdle) {
        const index = this.queue.findIndex((waiting) => this.suits(connection, waiting));
        if (index < 0) break;
        this.start(connection, this.queue.splice(index, 1)[0]);
      }
      if (connection.isIdle && !connection.isProven) unused++;
    }
    this.pool.grow(this.queue.length - unused);
    if (this.isClosing && this.queue.length === 0) this.pool.shrink();
  }

  private suits({ isProven }: RelayConnection, { avoids }: Waiting): boolean {
    if (!avoids || performance.now() > avoids.until) return true;
    return avoids.kind === 'used' ? !isProven || !this.pool.expectsNew : isProven || this.pool.working === 0;
  }

  /** Only a mail that no idle or new connection is there for. One that has moved waits for a connection to itself. */
  private sendBehind(connection: RelayConnection): void {
    this.dispatch();
    if (this.queue.length > this.pool.opening && this.queue[0].moves === 0)
      this.start(connection, this.queue.splice(0, 1)[0]);
  }

  private start(connection: RelayConnection, waiting: Waiting): void {
    if (!waiting.mail.turn.mayGo()) return waiting.resolve({ kind: 'recalled' });
    const [earlierMails, startedAt] = [connection.mails, performance.now()];
    connection
      .send(waiting.mail)
      .then((attempt) => {
        this.noteProgress(attempt, startedAt);
        if (earlierMails === 0 && connection.isProven) this.pool.limits.noteWorking(this.pool.working);
        this.conclude(waiting, attempt, connection, earlierMails);
        if (connection.session.socket.loss?.isTimeout) this.endWaitingIfSilent();
        this.dispatch();
      })
      .catch((error: unknown) => waiting.reject(error));
    if (connection.mails >= this.pool.limits.mailsPerConnection) connection.retire();
  }

  private noteProgress(attempt: Attempt, startedAt: number): void {
    if (attempt.kind === 'stalled') this.stallsInARow++;
    if (attempt.kind === 'sent') this.acceptedAt = performance.now();
    else if (attempt.kind !== 'failed' || !attempt.failure.details.reply) return;
    this.answeredUpTo = Math.max(this.answeredUpTo, startedAt);
    this.stallsInARow = 0;
  }

  private conclude(
    waiting: Waiting,
    attempt: Attempt,
    connection: RelayConnection,
    earlierMails: number,
  ): void {
    if (!('failure' in attempt))
      return attempt.kind === 'withdrawn' ? this.move(waiting) : waiting.resolve({ kind: attempt.kind });
    const { kind, failure } = attempt;
    const { stage, details } = failure;
    const { pool } = this;
    const isNew = !connection.isProven;
    // A connection of the other kind has refused it too, so the fault is not a connection's.
    const isConfirmed = details.reply !== undefined && waiting.avoids?.kind === (isNew ? 'used' : 'new');
    const mayMove = kind !== 'failed' && !isConfirmed && waiting.moves < MOST_MOVES;

    if (mayMove && isNew && pool.working > 0) {
      pool.noteUseless(connection, failure);
      return this.move(waiting, 'new');
    }
    if (mayMove && kind === 'interrupted' && !(isNew && details.reply)) {
      if (earlierMails > 0 && !connection.session.socket.loss?.isTimeout) this.noteFull(earlierMails);
      return this.move(waiting, isNew ? undefined : 'used');
    }
    const outcome = this.outcomeOf(failure, connection);
    waiting.resolve(outcome);
    if (kind === 'interrupted' && stage === 'sender' && details.reply && pool.working === 0)
      this.endWaiting(outcome);
  }

  private move(waiting: Waiting, from?: 'new' | 'used'): void {
    if (!waiting.mail.turn.mayGo()) return waiting.resolve({ kind: 'recalled' });
    waiting.moves++;
    waiting.avoids = from && { kind: from, until: performance.now() + AVOID_MS };
    this.enqueue(waiting);
  }

  private noteFull(mails: number): void {
    const { limits, connections } = this.pool;
    limits.noteFull(mails);
    for (const connection of connections)
      if (connection.mails >= limits.mailsPerConnection) connection.retire();
  }

  private outcomeOf(failure: SmtpFailure, connection?: RelayConnection): SendOutcome {
    const isTakingMail = performance.now() - this.acceptedAt < LATELY_MS;
    const reason = explain(failure, this.relay, connection?.session);
    return classifySmtpFailure(failure, { reason, isTakingMail });
  }

  private endWaiting(outcome: SendOutcome): void {
    for (const waiting of this.queue.splice(0)) waiting.resolve(outcome);
  }

  /** Otherwise those who wait would each sit out a timeout of their own before the fallback is asked. */
  private endWaitingIfSilent(): void {
    if (this.stallsInARow > 1 && performance.now() - this.answeredUpTo >= this.relay.timeoutMs)
      this.endWaiting({ kind: 'unavailable', reason: 'Timeout: the relay has stopped replying to mails.' });
  }

  /** Does what no event prompts: recalls, deadlines, stalled connections, and opening again after a wait. */
  private sweep(): void {
    const now = performance.now();
    this.queue = this.queue.filter((waiting) => {
      if (!waiting.mail.turn.mayGo()) waiting.resolve({ kind: 'recalled' });
      else if (now < waiting.deadline) return true;
      else waiting.resolve({ kind: 'throttled', reason: 'No connection to the relay came free in time.' });
      return false;
    });
    const { connections } = this.pool;
    const othersAreAt = connections.some(({ isIdle }) => isIdle) ? now : this.answeredUpTo;
    for (const connection of connections) {
      const { withdrawable: mail, unansweredSince = Infinity } = connection;
      if (mail && (!mail.turn.mayGo() || othersAreAt - unansweredSince > STALL_MS)) connection.withdraw();
    }
    this.dispatch();
    if (this.unsettled > 0) return;
    clearInterval(this.sweeper);
    this.sweeper = undefined;
  }
}
