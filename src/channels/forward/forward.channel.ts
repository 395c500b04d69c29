import { Injectable } from '@nestjs/common';
import {
  Channel,
  Channels,
  Envelope,
  OutgoingMessage,
  PreparedMessage,
  SendOutcome,
} from '../../delivery/channel';
import { OutboundHttp } from '../../platform/network/outbound-http';
import { basicAuthorization, ForwardTargets } from './forward-targets';

const TIMEOUT_MS = 15_000;
/** These judge the message. Any other refusal may end when the recipient or its setting is mended. */
const FINAL_STATUSES = [400, 410, 413, 415, 422];

/** Posts a message's text, which is JSON, to one of the operator's URLs. */
@Injectable()
export class ForwardChannel implements Channel {
  readonly type = 'FORWARD';
  readonly provider = 'forward';
  // A recipient that hangs must leave room for the others.
  readonly concurrency = 32;

  constructor(
    private readonly http: OutboundHttp,
    private readonly targets: ForwardTargets,
    channels: Channels,
  ) {
    if (targets.addresses.length > 0) channels.register(this);
  }

  destinationOf(address: string): string {
    return address;
  }

  prepare(message: OutgoingMessage): Promise<PreparedMessage> {
    return Promise.resolve({ bytes: message.text.length, send: (envelope) => this.send(message, envelope) });
  }

  private async send(
    { text, notificationId }: OutgoingMessage,
    { address, deliveryId }: Envelope,
  ): Promise<SendOutcome> {
    const url = this.targets.urlOf(address);
    if (!url) return { kind: 'retry', reason: 'This URL is not in NOTIFICATION_RECIPIENTS.' };
    const { status, retryAfterMs } = await this.http.toProvider(url.href, {
      method: 'POST',
      headers: {
        'content-type': 'application/json',
        'webhook-id': deliveryId,
        'x-notification-id': notificationId,
        ...basicAuthorization(url),
      },
      body: text,
      timeoutMs: TIMEOUT_MS,
    });
    if (status >= 200 && status < 300) return { kind: 'delivered' };
    const reason = `The recipient answered ${status}.`;
    if (status === 429) return { kind: 'throttled', reason, afterMs: retryAfterMs };
    return FINAL_STATUSES.includes(status)
      ? { kind: 'reject', reason }
      : { kind: 'retry', reason, afterMs: retryAfterMs };
  }
}
