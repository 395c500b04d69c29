import { type ISendMailOptions, MailerService } from '@nestjs-modules/mailer';
import { Injectable } from '@nestjs/common';
import type { Envelope, ProviderLimits, SendOutcome, Turn } from '../../delivery/channel';
import { DkimSigner } from './dkim-signer';
import { MailSettings } from './mail-settings';
import type { PrecomposedMail } from './precomposed-mail';
import type { Mail } from './relay-connection';
import type { RelayTransport } from './relay-transport';

export interface Letter extends Pick<Envelope, 'deliveryId' | 'threadId'> {
  to: string;
  unsubscribeUrl?: string;
  isNamed?: boolean;
}

/** Hands one recipient's copy of a mail to a relay. */
@Injectable()
export class Postman {
  private readonly domain: string;
  private readonly signer?: DkimSigner;

  constructor(
    private readonly mailer: MailerService,
    private readonly settings: MailSettings,
  ) {
    this.domain = settings.from.address.split('@')[1];
    this.signer = settings.dkim && new DkimSigner(settings.dkim);
  }

  limitsOf(provider: string): ProviderLimits {
    return (this.mailer.getTransporter(provider) as unknown as RelayTransport).limits;
  }

  async send(provider: string, mail: PrecomposedMail, letter: Letter, turn: Turn): Promise<SendOutcome> {
    const { deliveryId, threadId, to, unsubscribeUrl, isNamed } = letter;
    // Addresses are checked at the doors. One that slipped past them must not become a command.
    if (/[\r\n<>]/.test(to)) return { kind: 'reject', reason: 'The address cannot be written in SMTP.' };
    const messageId = `<${deliveryId}@${this.domain}>`;
    const inReplyTo = threadId ? `<${threadId}@${this.domain}>` : undefined;
    const unsigned = mail.for({ to, deliveryId, messageId, inReplyTo, unsubscribeUrl, isNamed });
    const parts = this.signer ? await this.signer.sign(unsigned) : unsigned;
    // No `context`: the mailer would substitute it into the message without escaping.
    const options: ISendMailOptions & { mail: Mail } = {
      transporterName: provider,
      mail: { from: this.settings.returnPath, to, deliveryId, parts, turn },
    };
    return (await this.mailer.sendMail(options)) as unknown as SendOutcome;
  }
}
