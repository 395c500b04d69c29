import { Injectable } from '@nestjs/common';
import type { OutgoingMessage, Shown } from '../../../delivery/channel';
import type { SmsRoom } from '../../../notifications/warnings/sms-warnings';
import { Keyring } from '../../../platform/config/keyring';
import { Settings } from '../../../platform/config/settings';
import type { MessageContent } from '../../../rendering/bulletin';
import { withoutInvisibles } from '../../../rendering/invisible-characters';
import { phrasesFor } from '../../../rendering/packs/packs';
import { MOST_SEGMENTS, SmsSettings } from '../sms-settings';
import { SmsText, smsText, wholeSms } from '../sms-text';
import { WholeTextsRepository } from './whole-texts.repository';

export const WHOLE_TEXT_PATH = 'm';
/** Letters and digits, which makes 71 bits. A phone may leave a last `-` or `_` out of a link. */
const TOKEN_LENGTH = 12;
const STAND_IN_TOKEN = 'x'.repeat(TOKEN_LENGTH);
const ELLIPSIS = /\.{3}$/;

function textOf({ text, subject }: Pick<MessageContent, 'text' | 'subject'>): string {
  return withoutInvisibles(text).trim() || subject;
}

function isDigest({ subject, language }: OutgoingMessage): boolean {
  return subject.startsWith(`${phrasesFor(language).digest} (`);
}

/** Fits a message into SMS_SEGMENTS, and keeps the whole of one that it cuts behind a link. */
@Injectable()
export class SmsFitter implements SmsRoom {
  constructor(
    private readonly texts: WholeTextsRepository,
    private readonly keyring: Keyring,
    private readonly sms: SmsSettings,
    private readonly core: Settings,
  ) {}

  get segments(): number {
    return this.sms.segments;
  }

  async fit(message: OutgoingMessage): Promise<SmsText> {
    const { notificationId, language } = message;
    const { segments } = this;
    const text = textOf(message);
    if (this.holds(text)) return smsText(text, segments);
    // What is one person's own, such as a sign-in link, is never stored or put on a page, and is of no use if cut.
    if (message.isPersonal) return smsText(text, MOST_SEGMENTS);

    const proof = this.keyring.sign('whole-text', `${notificationId} ${language} ${text}`);
    const token = proof.toString('base64').replace(/\W/g, '').slice(0, TOKEN_LENGTH);
    await this.texts.save({ token, notificationId, language, text, isDigest: isDigest(message) });
    return smsText(text, segments, this.linkTo(token));
  }

  show(content: MessageContent): Shown {
    const whole = textOf(content);
    const { text, segments } = smsText(whole, this.segments, this.linkTo(STAND_IN_TOKEN));
    return { text, segments: segments.length, isCut: !this.holds(whole) };
  }

  holds(text: string): boolean {
    return wholeSms(text, this.segments) !== undefined;
  }

  keptOf(text: string): string {
    const link = this.linkTo(STAND_IN_TOKEN);
    return smsText(text, this.segments, link).text.replace(` ${link}`, '').replace(ELLIPSIS, '');
  }

  private linkTo(token: string): string {
    return `${this.core.publicUrl}/${WHOLE_TEXT_PATH}/${token}`;
  }
}
