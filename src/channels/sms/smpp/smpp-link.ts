import { connect, errors, Fields, PDU, Session } from 'smpp';
import type { SmppSettings } from './smpp-settings';

const VERSION_3_4 = 0x34;

/** Resolves to the status with which a message from the centre is answered. Never rejects. */
export type Receiver = (pdu: PDU) => Promise<number>;

export function statusName(status: number): string {
  return Object.keys(errors).find((name) => errors[name] === status) ?? `status 0x${status.toString(16)}`;
}

/** One connection to a message centre. Once closed, it stays closed. */
export class SmppLink {
  /** Resolves to the reason. */
  readonly closed: Promise<Error>;
  private readonly session: Session;
  private readonly unanswered = new Map<number, (answer: PDU | Error) => void>();
  private cause?: Error;
  private keepAlive?: NodeJS.Timeout;

  constructor(
    private readonly settings: SmppSettings,
    private readonly timeoutMs: number,
    private readonly receiver: Receiver,
  ) {
    const { host, port, tls } = settings;
    this.session = connect({ host, port, tls, noDelay: true });
    this.session.on('error', (error: Error) => this.close(error));
    this.session.on('pdu', (pdu: PDU) => this.receive(pdu));
    this.closed = new Promise((resolve) => {
      this.session.once('close', () =>
        resolve(this.close(new Error('The message centre closed the connection.'))),
      );
    });
  }

  get isOpen(): boolean {
    return !this.cause;
  }

  async bind(): Promise<void> {
    const { systemId, password, systemType, keepAliveMs } = this.settings;
    const fields = { system_id: systemId, password, system_type: systemType, interface_version: VERSION_3_4 };
    const { command_status: status } = await this.requestOrClose('bind_transceiver', fields);
    if (status !== 0)
      throw this.close(new Error(`The message centre refused the login: ${statusName(status)}.`));
    if (this.cause) throw this.cause;
    this.keepAlive = setInterval(() => {
      this.request('enquire_link').catch((error: unknown) => this.close(error as Error));
    }, keepAliveMs);
  }

  /** Rejects if no answer comes in time, or the link closes. */
  request(command: string, fields?: Fields): Promise<PDU> {
    return new Promise((resolve, reject) => {
      const pdu = new PDU(command, fields);
      if (this.cause || !this.session.send(pdu))
        return reject(this.cause ?? new Error('The connection is closing.'));
      const settle = (answer: PDU | Error): void => {
        clearTimeout(timer);
        this.unanswered.delete(pdu.sequence_number);
        if (answer instanceof PDU) resolve(answer);
        else reject(answer);
      };
      const overdue = `The message centre did not answer ${command} within ${this.timeoutMs} ms.`;
      const timer = setTimeout(() => settle(new Error(overdue)), this.timeoutMs);
      this.unanswered.set(pdu.sequence_number, settle);
    });
  }

  /** Gives the first cause, which is the one that tells most. */
  close(cause: Error): Error {
    this.cause ??= cause;
    clearInterval(this.keepAlive);
    this.session.destroy();
    for (const settle of this.unanswered.values()) settle(this.cause);
    return this.cause;
  }

  private requestOrClose(command: string, fields: Fields): Promise<PDU> {
    return this.request(command, fields).catch((error: unknown) => {
      throw this.close(error as Error);
    });
  }

  private receive(pdu: PDU): void {
    const { command, sequence_number } = pdu;
    if (pdu.isResponse()) this.unanswered.get(sequence_number)?.(pdu);
    else if (command === 'deliver_sm' || command === 'data_sm')
      void this.receiver(pdu).then((status) => this.session.send(pdu.response({ command_status: status })));
    else if (command === 'enquire_link') this.session.send(pdu.response());
    else if (command === 'unbind') {
      this.session.once('send', () => this.close(new Error('The message centre ended the session.')));
      this.session.send(pdu.response());
    } else if (command !== 'alert_notification')
      this.session.send(new PDU('generic_nack', { sequence_number, command_status: errors.ESME_RINVCMDID }));
  }
}
