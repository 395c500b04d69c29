import { Injectable } from '@nestjs/common';
import { readAddress } from '../../delivery/addresses';
import { storableReason } from '../../delivery/reasons';
import type { DirectDelivery } from '../../notifications/direct-post';
import { messageOf } from '../../platform/errors/caught';
import { Problem, quote } from '../../platform/errors/problem';
import { linesAsHtml } from '../../rendering/html';
import { Template } from '../../rendering/liquid';
import { AgentSettings } from '../agent-settings';
import { MailTemplates } from './mail-templates';
import type { MailOrder, Notice } from './notice';

const LONGEST_SUBJECT = 500;

function addressOf({ address, addressField }: MailOrder): string {
  if (address === undefined || address === null || address === '')
    throw new Error(`There is no e-mail address in ${addressField}.`);
  if (typeof address !== 'string') throw new Error(`The e-mail address in ${addressField} is not text.`);
  return readAddress({ type: 'EMAIL', value: address.trim() }, addressField).value;
}

function render(template: Template, { template: name, values }: MailOrder): string {
  try {
    // Filters can cut a surrogate pair in two or decode a NUL, and PostgreSQL stores neither.
    return template(values).toWellFormed().replaceAll('\0', '').trim();
  } catch (error) {
    throw new Error(`The template ${quote(name)} failed: ${messageOf(error)}`, { cause: error });
  }
}

function partsOf(text: string, html?: string): { text: string; html: string } {
  return { text, html: html || `<p>${linesAsHtml(text)}</p>` };
}

/** Words the mail that a notice asks for. One that cannot be sent becomes a failed delivery that says why. */
@Injectable()
export class NoticeMail {
  constructor(
    private readonly templates: MailTemplates,
    private readonly settings: AgentSettings,
  ) {}

  async deliveryFor({ mail, text }: Notice): Promise<DirectDelivery | undefined> {
    const { sendsMail, senderName } = this.settings;
    if (!mail || !sendsMail) return undefined;
    const subject = mail.subject
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .slice(0, LONGEST_SUBJECT)
      .toWellFormed();
    const delivery: DirectDelivery = {
      type: 'EMAIL',
      value: '',
      wording: { subject, ...partsOf(text), data: { senderName } },
    };
    try {
      delivery.value = addressOf(mail);
      if (!mail.template?.trim())
        throw new Error('Mail was asked for, but email_template names no template.');
      const template = await this.templates.getOrPlain(mail.template.trim());
      Object.assign(
        delivery.wording,
        partsOf(render(template.text, mail), template.html && render(template.html, mail)),
      );
    } catch (error) {
      const reason =
        error instanceof Problem ? `${mail.addressField}: ${error.errors[0].detail}` : messageOf(error);
      delivery.failure = storableReason(reason);
    }
    return delivery;
  }
}
