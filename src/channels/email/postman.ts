import { buffer } from 'node:stream/consumers';
import { type ISendMailOptions, MailerService } from '@nestjs-modules/mailer';
import { Injectable } from '@nestjs/common';
import DKIM from 'nodemailer/lib/dkim';
import type { Envelope, SendOutcome } from '../../delivery/channel';
import { Settings } from '../../platform/config/settings';
import { MailSettings } from './mail-settings';
import type { PrecomposedMail } from './precomposed-mail';
import type { RoutedMail } from './relay-transport';
import { classifySmtpError } from './smtp-errors';

export interface Letter extends Pick<Envelope, 'deliveryId' | 'threadId'> {
  to: string;
  unsubscribeUrl?: string;
}

/** Hands one recipient's copy of a mail to a relay. */
@Injectable()
export class Postman {
  private readonly domain: string;
  private readonly signer?: DKIM;

  constructor(
    private readonly mailer: MailerService,
    private readonly mailSettings: MailSettings,
    { mailFrom }: Settings,
  ) {
    this.domain = mailFrom.address.split('@')[1];
    this.signer = mailSettings.dkim && new DKIM(mailSettings.dkim);
  }

  async send(provider: string, mail: PrecomposedMail, letter: Letter): Promise<SendOutcome> {
    const { deliveryId, threadId, to, unsubscribeUrl } = letter;
    const messageId = `<${deliveryId}@${this.domain}>`;
    const inReplyTo = threadId ? `<${threadId}@${this.domain}>` : undefined;
    try {
      const raw = mail.for({ to, messageId, inReplyTo, unsubscribeUrl });
      // No `context`: the mailer would substitute it into the message without escaping.
      const options: ISendMailOptions & RoutedMail = {
        transporterName: provider,
        // A relay that knows RFC 3461 then names the delivery in a bounce, and keeps the bounce small.
        route: { from: this.mailSettings.returnPath, to, dsn: { envid: deliveryId, ret: 'HDRS' } },
        raw: this.signer ? await buffer(this.signer.sign(raw)) : raw,
      };
      await this.mailer.sendMail(options);
      return { kind: 'sent' };
    } catch (error) {
      return classifySmtpError(error);
    }
  }
}
