import { Injectable } from '@nestjs/common';
import { Settings } from '../../../platform/config/settings';
import { Problem } from '../../../platform/errors/problem';
import { Receipts } from '../../receipts/receipts';
import { SmsReceipts } from '../sms-receipts';
import { SmsSettings } from '../sms-settings';
import { faultOf, remedyOf } from './twilio-errors';
import { isSignedBy, statusUrl } from './twilio-protocol';

@Injectable()
export class TwilioStatusService {
  constructor(
    private readonly receipts: Receipts,
    private readonly smsReceipts: SmsReceipts,
    private readonly sms: SmsSettings,
    private readonly core: Settings,
  ) {}

  /** A status on the way, such as `sent`, changes nothing, so its order does not matter. */
  async take(deliveryId: string, body: string, signature = ''): Promise<void> {
    const form = new URLSearchParams(body);
    const { twilio } = this.sms;
    if (!twilio || !isSignedBy(twilio.authToken, statusUrl(this.core.publicUrl, deliveryId), form, signature))
      throw new Problem('bad-signature', 'X-Twilio-Signature does not match this URL and body.');

    const [status, code] = [form.get('MessageStatus') ?? '', form.get('ErrorCode') ?? ''];
    if (['delivered', 'read'].includes(status)) await this.receipts.delivered(deliveryId);
    if (!['undelivered', 'failed', 'canceled'].includes(status)) return;

    const reason = `Twilio reported it ${status}${code && `, with error ${code}`}.`;
    const delivery = faultOf(code) === 'optedOut' ? await this.receipts.find(deliveryId) : undefined;
    if (delivery) await this.receipts.disableAddress(delivery, reason);
    await this.smsReceipts.undelivered({
      deliveryId,
      provider: 'twilio',
      reference: form.get('MessageSid') ?? undefined,
      reason,
      remedy: status === 'canceled' ? 'none' : remedyOf(code),
    });
  }
}
