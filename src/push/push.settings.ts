import { Address, distinctAddresses } from '../delivery/addresses';
import { mailbox } from '../delivery/mailbox-setting';
import { provideSettings } from '../platform/config/provide-settings';
import { duration, integer, listOf, text } from '../platform/config/setting-readers';
import { Rate, rate } from '../platform/rates/rate-limits';
import { ApnsSettings, readApnsSettings } from './apns/apns.settings';
import { FcmSettings, readFcmSettings } from './fcm/fcm.settings';
import { readVapidSettings, VapidSettings } from './webpush/vapid.settings';

export abstract class PushSettings {
  abstract title?: string;
  abstract mailTo: Address[];
  abstract registrations: Rate;
  abstract concurrency: number;
  abstract timeoutMs: number;
  abstract fcm?: FcmSettings;
  abstract apns?: ApnsSettings;
  abstract vapid?: VapidSettings;
}

export const PUSH_SETTINGS = provideSettings(PushSettings, (source) => {
  const { optional, setting } = source;
  return {
    title: optional('PUSH_TITLE', text),
    mailTo: distinctAddresses(optional('PUSH_MAIL_TO', listOf(mailbox)) ?? []),
    registrations: setting('DEVICE_RATE_LIMIT', rate, '300/1m'),
    concurrency: setting('PUSH_CONCURRENCY', integer(1, 1000), '50'),
    timeoutMs: setting('PUSH_TIMEOUT', duration(100), '10s'),
    fcm: readFcmSettings(source),
    apns: readApnsSettings(source),
    vapid: readVapidSettings(source),
  };
});
