import { setMaxListeners } from 'node:events';
import { Logger } from '@nestjs/common';
import { LearnedLimits } from './learned-limits';
import type { ProviderHttp } from './oauth-tokens';
import { warningsOf } from './relay-advice';
import { RelayConnection } from './relay-connection';
import { RelayConnector, type Session } from './relay-connector';
import type { RelaySettings } from './relay-settings';
import type { SmtpFailure } from './smtp-failure';

interface PoolListener {
  /** A connection has opened or closed, or could not be opened. */
  onChange(): void;
  onBodyWritten(connection: RelayConnection): void;
  /** No connection works, and none could be opened. */
  onOutage(failure: SmtpFailure): void;
}

/** The connections to one relay, of which it opens as many as the relay turns out to allow. */
export class RelayPool {
  readonly limits: LearnedLimits;
  /** Each until its socket has closed, since the relay counts it so long. */
  readonly connections: RelayConnection[] = [];
  opening = 0;
  private handshakes = abortable();
  private readonly connector: RelayConnector;
  private readonly logger: Logger;
  private readonly warned = new Set<string>();

  constructor(
    private readonly relay: RelaySettings,
    http: ProviderHttp,
    private readonly listener: PoolListener,
  ) {
    this.limits = new LearnedLimits(relay.connections);
    this.connector = new RelayConnector(relay, http);
    this.logger = new Logger(relay.provider);
  }

  /** How many are open, and have had a MAIL FROM accepted. */
  get working(): number {
    return this.connections.filter(({ isOpen, isProven }) => isOpen && isProven).length;
  }

  /** Whether a connection that has carried no mail is there, on its way, or about to have room. */
  get expectsNew(): boolean {
    const { connections, opening, limits } = this;
    return (
      opening > 0 ||
      limits.mayOpen(connections.length) ||
      connections.some(({ isOpen, mails }) => !isOpen || mails === 0)
    );
  }

  private get open(): number {
    return this.connections.filter(({ isOpen }) => isOpen).length;
  }

  /** Until one is open, only one is tried. So a wrong password costs one login, however many mails wait. */
  grow(wanted: number): void {
    while (this.opening < wanted && this.limits.mayOpen(this.connections.length + this.opening)) {
      if (this.opening > 0 && this.open === 0) return;
      this.opening++;
      const { signal } = this.handshakes;
      this.connector
        .connect(signal)
        .then(
          (session) => this.add(session),
          (failure: unknown) => this.refused(failure as SmtpFailure, signal),
        )
        .catch((error: unknown) => this.logger.error({ err: error }, 'Unexpected error'));
    }
  }

  /** The relay let this connection log in, but would not take its first mail. */
  noteUseless(connection: RelayConnection, failure: SmtpFailure): void {
    this.noteRefused(failure, this.open - Number(connection.isOpen) + this.opening);
  }

  /** Closes whatever carries no mail. */
  shrink(): void {
    for (const connection of this.connections) if (connection.isIdle) connection.retire();
    if (this.opening === 0) return;
    this.handshakes.abort();
    this.handshakes = abortable();
  }

  private add(session: Session): void {
    this.opening--;
    const pipelines = session.extensions.has('PIPELINING') && this.limits.mayPipeline;
    const connection = new RelayConnection(session, pipelines, (own) => this.listener.onBodyWritten(own));
    this.connections.push(connection);
    this.limits.messageBytes = session.mostBytes;
    for (const warning of warningsOf(this.relay, session)) {
      if (!this.warned.has(warning)) this.logger.warn(warning);
      this.warned.add(warning);
    }
    void session.socket.closed.then(() => this.remove(connection));
    this.listener.onChange();
  }

  private remove(connection: RelayConnection): void {
    this.connections.splice(this.connections.indexOf(connection), 1);
    if (connection.isProven) this.limits.noteClosed();
    if (connection.session.socket.loss?.isOutOfStep) this.limits.noteOutOfStep();
    this.listener.onChange();
  }

  private noteRefused({ message: reason }: SmtpFailure, others: number): void {
    const isAtMost = (): boolean => this.limits.connections === this.relay.connections;
    const wasAtMost = isAtMost();
    this.limits.noteRefused(others);
    if (wasAtMost && !isAtMost())
      this.logger.log({ reason }, 'The relay refused a further connection, so fewer are used');
  }

  private refused(failure: SmtpFailure, signal: AbortSignal): void {
    this.opening--;
    if (signal.aborted) return this.listener.onChange();
    if (this.open > 0) {
      this.noteRefused(failure, this.connections.length + this.opening);
    } else if (this.opening === 0) {
      const { reply } = failure.details;
      const mayBeFull = reply && (failure.stage === 'connect' || reply.code < 500);
      if (!mayBeFull || !this.limits.excusesRefusal(0)) this.listener.onOutage(failure);
    }
    this.listener.onChange();
  }
}

function abortable(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}
