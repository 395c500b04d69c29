import { Injectable } from '@nestjs/common';
import { Webhook } from 'standardwebhooks';
import { AddressesRepository } from '../../consumers/addresses.repository';
import { WebhookSecrets } from '../../consumers/webhook-secrets';
import {
  Channel,
  Channels,
  Envelope,
  OutgoingMessage,
  PreparedMessage,
  SendOutcome,
} from '../../delivery/channel';
import { consumerNotificationView } from '../../history/history-views';
import { HistoryRepository } from '../../history/history.repository';
import type { Notification } from '../../notifications/notification.entity';
import { Settings } from '../../platform/config/settings';
import { messageOf } from '../../platform/errors/caught';
import { found } from '../../platform/errors/problem';
import { ForbiddenAddress } from '../../platform/network/address-guard';
import { OutboundAnswer, OutboundHttp } from '../../platform/network/outbound-http';
import { isLostAtGateway, neverConnected } from '../../platform/network/unanswered';
import type { Language } from '../../rendering/languages';
import { markNotice } from '../../rendering/marks';
import { wordingIn } from '../../rendering/translations';
import { CHANNEL_LIMITS } from '../limits';
import { Endpoints } from './endpoints';
import { WebhookSettings } from './webhook-settings';

/** Every call has its own copy of the notification, which may hold large shapes and files. */
const MOST_BYTES_IN_FLIGHT = 128 * 1024 * 1024;

interface Shared {
  notification: Notification;
  confirmationCode?: unknown;
}

/** The answer's body is never quoted: the caller chose the URL, and must not read other servers through it. */
function outcomeOf({ status, retryAfterMs }: OutboundAnswer): SendOutcome {
  if (status >= 200 && status < 300) return { kind: 'delivered' };
  const reason = `The endpoint answered ${status}${status < 400 ? ', and redirects are not followed' : ''}.`;
  if (status === 410) return { kind: 'gone', reason };
  if (status === 429) return { kind: 'throttled', reason, afterMs: retryAfterMs };
  return status === 413
    ? { kind: 'reject', reason }
    : { kind: 'retry', reason, afterMs: retryAfterMs, mayHaveArrived: isLostAtGateway(status) };
}

/** An endpoint is its owner's address and no provider, so its outage uses up retries. */
function outcomeOfSilence(error: unknown): SendOutcome {
  return { kind: 'retry', reason: messageOf(error), mayHaveArrived: !neverConnected(error) };
}

/** A program that knows nothing of `drill` may still pass the words on to people. */
function withMarkedWords(notification: Notification, language: Language): Notification {
  const { content } = notification;
  if (!content.drill) return notification;
  const words = wordingIn(content.commonPayload.textMessage, language)?.text ?? '';
  const textMessage = `${markNotice('drill', language)} ${words}`.trim();
  return {
    ...notification,
    content: { ...content, commonPayload: { ...content.commonPayload, textMessage } },
  };
}

function signedHeaders(id: string, body: string, secrets: string[]): Record<string, string> {
  const now = new Date();
  return {
    'content-type': 'application/json',
    'webhook-id': id,
    'webhook-timestamp': String(Math.floor(now.getTime() / 1000)),
    'webhook-signature': secrets.map((secret) => new Webhook(secret).sign(id, now, body)).join(' '),
  };
}

/** Posts the consumer notification, signed by Standard Webhooks. */
@Injectable()
export class WebhookChannel implements Channel {
  readonly type = 'WEBHOOK';
  readonly provider = 'webhook';
  readonly concurrency = 500;
  private readonly endpoints = new Endpoints();
  private bytesInFlight = 0;

  constructor(
    private readonly history: HistoryRepository,
    private readonly addresses: AddressesRepository,
    private readonly secrets: WebhookSecrets,
    private readonly http: OutboundHttp,
    private readonly webhookSettings: WebhookSettings,
    private readonly settings: Settings,
    channels: Channels,
  ) {
    channels.register(this);
  }

  destinationOf(url: string): string {
    return url;
  }

  async prepare({ notificationId, data, language }: OutgoingMessage): Promise<PreparedMessage> {
    const notification = found(
      (await this.history.notifications([notificationId])).get(notificationId),
      'notification',
    );
    const shared = {
      notification: withMarkedWords(notification, language),
      confirmationCode: data?.confirmationCode,
    };
    const bytes = JSON.stringify(notification.content).length;
    return {
      bytes,
      send: (envelope) =>
        this.endpoints
          .call(envelope.address, () => this.withRoomFor(bytes, () => this.post(shared, envelope)))
          .catch(outcomeOfSilence),
    };
  }

  private async withRoomFor(bytes: number, post: () => Promise<SendOutcome>): Promise<SendOutcome> {
    if (this.bytesInFlight + bytes > MOST_BYTES_IN_FLIGHT)
      return { kind: 'defer', reason: 'Other large calls are under way.', afterMs: 1000 };
    this.bytesInFlight += bytes;
    try {
      return await post();
    } finally {
      this.bytesInFlight -= bytes;
    }
  }

  private async post(
    { notification, confirmationCode }: Shared,
    { deliveryId, consumerId, address: url }: Envelope,
  ): Promise<SendOutcome> {
    const row = (await this.history.deliveries({ id: deliveryId }, 1)).at(0);
    const own = await this.addresses.of(consumerId ? [consumerId] : []);
    const address = own.find(({ type, value }) => type === this.type && value === url);
    if (!row || !address) return { kind: 'reject', reason: 'The address was removed.' };

    const view = consumerNotificationView(notification, row, this.settings.publicUrl);
    const body = JSON.stringify(
      Object.assign(view, { confirmationCode, organisation: this.settings.organisationName }),
    );
    try {
      const answer = await this.http.toUserUrl(url, {
        method: 'POST',
        headers: signedHeaders(deliveryId, body, this.secrets.inForce(address)),
        body,
        timeoutMs: this.webhookSettings.timeoutMs,
        maxBytes: CHANNEL_LIMITS.webhookAnswerBytes,
      });
      return outcomeOf(answer);
    } catch (error) {
      if (error instanceof ForbiddenAddress) return { kind: 'reject', reason: error.message };
      throw error;
    }
  }
}
