import { Injectable, OnApplicationShutdown } from '@nestjs/common';
import { Channels, Envelope, OutgoingMessage, PreparedMessage, SendOutcome } from '../delivery/channel';
import { IncidentsRepository } from '../incidents/incidents.repository';
import { Coalescer, ONE_AT_A_TIME } from '../platform/database/coalescer';
import { OutboundHttp } from '../platform/network/outbound-http';
import { ApnsProvider } from './apns/apns.provider';
import { deviceAt } from './devices/device.entity';
import { DevicesRepository } from './devices/devices.repository';
import { FcmProvider } from './fcm/fcm.provider';
import { PUSH_LIMITS } from './push-limits';
import type { Push, PushProvider, SendPush } from './push-provider';
import { PushSettings } from './push.settings';
import { SignInFailed } from './renewable-token';
import { WebPushProvider } from './webpush/webpush.provider';

const DAY_SECONDS = 86_400;
/** The most that FCM keeps a message. */
const MOST_SECONDS_TO_LIVE = 28 * DAY_SECONDS;
const PREPARED_BYTES = 8192;

/** How long a provider keeps a push for a device that is offline. */
function secondsToLive({ expiresAt }: Envelope): number {
  const left = expiresAt ? Math.floor((expiresAt.getTime() - Date.now()) / 1000) : DAY_SECONDS;
  return Math.min(Math.max(left, 0), MOST_SECONDS_TO_LIVE);
}

/** Makes a channel of each provider that is set up, and does for all of them what concerns the device. */
@Injectable()
export class PushChannels implements OnApplicationShutdown {
  private readonly providers: PushProvider[];

  constructor(
    private readonly devices: DevicesRepository,
    private readonly incidents: IncidentsRepository,
    { fcm, apns, vapid, timeoutMs, concurrency }: PushSettings,
    http: OutboundHttp,
    channels: Channels,
  ) {
    this.providers = [
      fcm && new FcmProvider(fcm, http, timeoutMs),
      apns && new ApnsProvider(apns, http, timeoutMs),
      vapid && new WebPushProvider(vapid, http, timeoutMs),
    ].filter((provider) => provider !== undefined);

    for (const provider of this.providers) {
      const { type, name } = provider;
      const registered = Coalescer.byKey(
        (addresses) => devices.registeredAmong(addresses.map((address) => deviceAt(type, address))),
        (address) => address,
        ONE_AT_A_TIME,
      );
      channels.register({
        type,
        provider: name,
        concurrency,
        destinationOf: provider.destinationOf?.bind(provider),
        onGone: (address, reason) => devices.disable(deviceAt(type, address), reason),
        prepare: async (message): Promise<PreparedMessage> => {
          const send = provider.prepare(await this.pushOf(message));
          return {
            bytes: PREPARED_BYTES,
            send: (envelope) => this.send(send, envelope, registered),
          };
        },
      });
    }
  }

  onApplicationShutdown(): void {
    for (const provider of this.providers) provider.close?.();
  }

  private async pushOf({
    subject,
    text,
    priority,
    notificationId,
    threadKey,
  }: OutgoingMessage): Promise<Push> {
    const incident = await this.incidents.behind(threadKey);
    const link = incident?.url ?? undefined;
    const url = link && Buffer.byteLength(JSON.stringify(link)) <= PUSH_LIMITS.linkBytes ? link : undefined;
    return {
      title: subject,
      body: text,
      priority,
      data: { notificationId, tag: threadKey, incident: incident?.id, url },
    };
  }

  private async send(
    send: SendPush,
    envelope: Envelope,
    registered: Coalescer<string, string | undefined>,
  ): Promise<SendOutcome> {
    // The pipeline has checked a subscriber's address. Any other may have left since the push or its original.
    if (!envelope.consumerId && !(await registered.run(envelope.address)))
      return { kind: 'withdrawn', reason: 'The device is no longer registered.' };
    try {
      return await send(envelope, secondsToLive(envelope));
    } catch (error) {
      if (error instanceof SignInFailed) return { kind: 'unavailable', reason: error.message };
      throw error;
    }
  }
}
