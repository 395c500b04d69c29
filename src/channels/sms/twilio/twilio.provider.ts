import { Injectable, Logger } from '@nestjs/common';
import type { Envelope, SendOutcome } from '../../../delivery/channel';
import { Settings } from '../../../platform/config/settings';
import { found } from '../../../platform/errors/problem';
import { OutboundAnswer, OutboundHttp } from '../../../platform/network/outbound-http';
import { FORM, jsonOf, textIn } from '../../provider-http';
import { SmsSettings } from '../sms-settings';
import type { SmsText } from '../sms-text';
import type { SmsProvider } from '../sms.channel';
import { twilioOutcome } from './twilio-errors';
import { statusUrl } from './twilio-protocol';
import type { TwilioSettings } from './twilio-settings';

const LONGEST_VALIDITY_S = 36_000;
const BAD_CALLBACK_CODE = '21609';

@Injectable()
export class TwilioProvider implements SmsProvider {
  readonly settings?: TwilioSettings;
  private readonly logger = new Logger('twilio');

  constructor(
    private readonly http: OutboundHttp,
    private readonly sms: SmsSettings,
    private readonly core: Settings,
  ) {
    this.settings = sms.twilio;
  }

  async submit({ text }: SmsText, { deliveryId, address, expiresAt }: Envelope): Promise<SendOutcome> {
    const form = new URLSearchParams({
      To: address,
      Body: text,
      StatusCallback: statusUrl(this.core.publicUrl, deliveryId),
    });
    if (expiresAt) {
      const seconds = Math.ceil((expiresAt.getTime() - Date.now()) / 1000);
      form.set('ValidityPeriod', String(Math.min(Math.max(seconds, 1), LONGEST_VALIDITY_S)));
    }
    const answer = await this.post(form);
    if (textIn(jsonOf(answer).code) !== BAD_CALLBACK_CODE) return twilioOutcome(answer);

    this.logger.warn('Twilio cannot call PUBLIC_URL, so this message goes without a receipt.');
    form.delete('StatusCallback');
    return twilioOutcome(await this.post(form));
  }

  private post(form: URLSearchParams): Promise<OutboundAnswer> {
    const { accountSid, authToken, from, baseUrl } = found(this.settings, 'Twilio account');
    form.set(/^MG[\da-f]{32}$/i.test(from) ? 'MessagingServiceSid' : 'From', from);
    return this.http.toProvider(`${baseUrl}/2010-04-01/Accounts/${accountSid}/Messages.json`, {
      method: 'POST',
      headers: {
        authorization: `Basic ${Buffer.from(`${accountSid}:${authToken}`).toString('base64')}`,
        'content-type': FORM,
      },
      body: form.toString(),
      timeoutMs: this.sms.timeoutMs,
    });
  }
}
